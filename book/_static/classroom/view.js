// Draws a Lattice and its curves on two canvases.
"use strict";

class LatticeView {
  // The book's colours for S, I and R.
  static COLOURS = ["#56B4E9", "#D55E00", "#007A5A"];

  constructor(grid, chart) {
    this.grid = grid.getContext("2d");
    this.chart = chart.getContext("2d");
    this.image = this.grid.createImageData(grid.width, grid.height);
    // One pixel for each state, and then the same three made paler, for the isolated.
    const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
    const bytes = [0, 0.55].flatMap((white) =>
      LatticeView.COLOURS.flatMap((hex) => [...channels(hex).map((x) => x + white * (255 - x)), 255]));
    this.palette = new Uint32Array(Uint8ClampedArray.from(bytes).buffer);
  }

  drawGrid({ state, isolated }, brush) {
    const pixels = new Uint32Array(this.image.data.buffer);
    for (let cell = 0; cell < state.length; cell++) {
      pixels[cell] = this.palette[state[cell] + 3 * isolated[cell]];
    }
    this.grid.putImageData(this.image, 0, 0);
    if (brush) {
      this.grid.beginPath();
      this.grid.arc(brush.column + 0.5, brush.row + 0.5, brush.radius, 0, 2 * Math.PI);
      this.grid.stroke();
    }
  }

  drawChart({ history, size }, logarithmic) {
    const pen = this.chart;
    const { width, height } = pen.canvas;
    const span = 200 * Math.max(1, Math.ceil((history.length - 1) / 200));
    const x = (step) => 125 + ((width - 160) * step) / span;
    const part = (share) => (logarithmic ? Math.max(0, 1 + Math.log10(share) / 3) : share);
    const y = (share) => height - 75 - (height - 95) * part(share);
    const line = (points, colour, thickness) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: thickness }).beginPath();
      for (const point of points) pen.lineTo(...point);
      pen.stroke();
    };
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, width, height);
    Object.assign(pen, { fillStyle: "#222", font: "26px sans-serif", textBaseline: "middle", textAlign: "right" });
    for (const share of logarithmic ? [0.001, 0.01, 0.1, 1] : [0, 0.25, 0.5, 0.75, 1]) {
      line([[x(0), y(share)], [x(span), y(share)]], "#ddd", 2);
      pen.fillText(`${100 * share}%`, x(0) - 10, y(share));
    }
    pen.textAlign = "center";
    for (let k = 0; k <= 4; k++) pen.fillText((k * span) / 4, x((k * span) / 4), height - 50);
    pen.fillText("step", x(span / 2), height - 18);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText("share of people", -(height - 55) / 2, 18);
    pen.restore();
    LatticeView.COLOURS.forEach((colour, state) =>
      line(history.map((counts, step) => [x(step), y(counts[state] / size)]), colour, 5));
  }
}
