// Connects the classroom page's controls to a Lattice and its LatticeView.
"use strict";

(() => {
  const root = document.getElementById("classroom");
  const control = (name) => root.querySelector(`[name=${name}]`);
  const value = (name) => control(name).valueAsNumber;
  const grid = root.querySelector(".grid");
  const view = new LatticeView(grid, root.querySelector(".chart"));
  const brush = { row: 62, column: 62, shown: false };
  let lattice;
  let playing = false;
  let frame;

  function draw() {
    view.drawGrid(lattice, brush.shown && { ...brush, radius: value("brush") });
    view.drawChart(lattice, control("logarithmic").checked);
    const isolated = lattice.isolated.reduce((sum, each) => sum + each, 0);
    const shares = [...lattice.counts, isolated].map((n) => `${((100 * n) / lattice.size).toFixed(1)}%`);
    const texts = [lattice.steps, ...shares];
    root.querySelectorAll(".counts b").forEach((cell, k) => (cell.textContent = texts[k]));
    for (const slider of root.querySelectorAll("[type=range]")) {
      slider.closest("label").querySelector("b").textContent = slider.value;
    }
  }

  const isOver = () => lattice.counts[Lattice.I] === 0;

  function step() {
    if (!isOver()) lattice.step({ p: value("p"), period: value("period"), visit: value("visit") });
  }

  function play(on) {
    playing = on;
    cancelAnimationFrame(frame);
    control("play").textContent = on ? "Pause" : "Play";
    const spared = ((100 * lattice.counts[Lattice.S]) / lattice.size).toFixed(1);
    root.querySelector("[role=status]").textContent = isOver()
      ? `Over after ${lattice.steps} steps. ${spared}% were never infected.`
      : on ? "Running." : `Paused at step ${lattice.steps}.`;
    let owed = 0;
    let before = performance.now();
    const tick = (now) => {
      // A slow device, or a hidden tab, falls behind instead of trying to catch up.
      owed += (Math.min(Math.max(now - before, 0), 50) * value("speed")) / 1000;
      before = now;
      if (owed >= 1) {
        for (; owed >= 1; owed--) step();
        draw();
      }
      if (isOver()) play(false);
      else frame = requestAnimationFrame(tick);
    };
    if (on) frame = requestAnimationFrame(tick);
  }

  // Starts again with new shortcuts and new luck. What was painted stays.
  function reset() {
    const painted = lattice?.isolated;
    lattice = new Lattice({ side: grid.width, rewiring: value("rewiring") });
    if (painted) lattice.isolated = painted;
    play(false);
  }

  function preset(figure) {
    const settings = { p: 0.8, period: 40, visit: 0.05, rewiring: figure > 1 ? 0.01 : 0 };
    for (const [name, setting] of Object.entries(settings)) control(name).value = setting;
    reset();
    lattice.isolated.fill(0);
    if (figure === 3) lattice.isolateTowns();
  }

  const actions = {
    play() {
      if (isOver()) reset();
      play(!playing);
    },
    step() {
      step();
      play(false);
    },
    reset,
    clear: () => lattice.isolated.fill(0),
    figure1: () => preset(1),
    figure2: () => preset(2),
    figure3: () => preset(3),
  };
  root.addEventListener("click", ({ target }) => {
    if (target.matches("button")) {
      actions[target.name]();
      draw();
    }
  });
  root.addEventListener("input", draw);
  control("rewiring").addEventListener("change", () => {
    reset();
    draw();
  });

  // Moves the brush, and paints all along the way so that a quick stroke leaves no gaps.
  function moveBrush(row, column, painting) {
    const stops = Math.max(1, Math.ceil(Math.hypot(row - brush.row, column - brush.column) / 2));
    for (let k = 0; painting && k <= stops; k++) {
      const between = (from, to) => from + ((to - from) * k) / stops;
      const isolate = !control("erase").checked;
      lattice.paint(between(brush.row, row), between(brush.column, column), value("brush"), isolate);
    }
    Object.assign(brush, { row, column, shown: true });
    draw();
  }

  function pointerCell({ clientX, clientY }) {
    const box = grid.getBoundingClientRect();
    return [(clientY - box.top) / box.height, (clientX - box.left) / box.width].map((x) => x * grid.width - 0.5);
  }

  grid.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    grid.setPointerCapture(event.pointerId);
    [brush.row, brush.column] = pointerCell(event);
    moveBrush(brush.row, brush.column, true);
  });
  grid.addEventListener("pointermove", (event) =>
    moveBrush(...pointerCell(event), grid.hasPointerCapture(event.pointerId)));
  grid.addEventListener("focus", () => moveBrush(brush.row, brush.column, false));
  for (const name of ["pointerleave", "blur"]) {
    grid.addEventListener(name, () => {
      brush.shown = false;
      draw();
    });
  }
  grid.addEventListener("keydown", (event) => {
    const moves = { ArrowUp: [-5, 0], ArrowDown: [5, 0], ArrowLeft: [0, -5], ArrowRight: [0, 5], " ": [0, 0] };
    if (!(event.key in moves)) return;
    event.preventDefault();
    event.stopPropagation(); // The book would turn the page.
    const inside = (x) => Math.min(Math.max(x, 0), grid.width - 1);
    const [down, right] = moves[event.key];
    moveBrush(inside(brush.row + down), inside(brush.column + right), event.key === " " || event.shiftKey);
  });

  preset(1);
  draw();
})();
