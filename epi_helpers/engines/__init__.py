"""The exact engines behind ``simulate``. They see only arrays, and nothing here is public.

``outbreak`` holds what they share: the state of one run, and the one way to change it.

``queue`` is Algorithm 4, the reference. ``replay`` is the same with the meetings given in advance.
``fast`` is the default: it runs ``thinning``, and ``next_reaction`` where thinning is wasteful.
"""
