"""Speed and memory, beside peers in the same run. Run ``make bench`` on an idle machine."""
