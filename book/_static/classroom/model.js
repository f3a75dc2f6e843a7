// Perc's Monte Carlo model, as in epi_helpers/isolation.py. A test holds the two to each other.
// A plain script and not a module, since browsers refuse modules on pages opened from a file.
"use strict";

class Lattice {
  static S = 0;
  static I = 1;
  static R = 2;

  constructor({ side = 250, rewiring = 0, seed = Math.random() * 2 ** 32 } = {}) {
    this.side = side;
    this.size = side * side;
    this.random = Lattice.generator(seed);
    this.state = new Uint8Array(this.size);
    this.infectedAt = new Int32Array(this.size);
    this.isolated = new Uint8Array(this.size);
    this.connect(rewiring);
    const cases = Lattice.disc(side, side >> 1, side >> 1, 97);
    for (const cell of cases) this.state[cell] = Lattice.I;
    // The numbers in S, I and R at the start, and after each step.
    this.history = [[this.size - cases.length, cases.length, 0]];
  }

  get steps() {
    return this.history.length - 1;
  }

  get counts() {
    return this.history.at(-1);
  }

  // Doty-Humphrey's sfc32. Math.random cannot be seeded.
  static generator(seed) {
    const words = Int32Array.of(0, seed, 0x9e3779b9, 1);
    const next = () => {
      const result = (words[0] + words[1] + words[3]++) | 0;
      words[0] = words[1] ^ (words[1] >>> 9);
      words[1] = words[2] + (words[2] << 3);
      words[2] = ((words[2] << 21) | (words[2] >>> 11)) + result;
      return (result >>> 0) / 2 ** 32;
    };
    for (let k = 0; k < 15; k++) next();
    return next;
  }

  // The cells nearest to a point, `count` of them.
  static disc(side, row, column, count) {
    const distance = Float64Array.from({ length: side * side }, (_, cell) =>
      (Math.floor(cell / side) - row) ** 2 + ((cell % side) - column) ** 2);
    const limit = distance.slice().sort()[Math.min(count, distance.length) - 1];
    const near = [...distance.keys()].filter((cell) => distance[cell] <= limit);
    return near.sort((a, b) => distance[a] - distance[b]).slice(0, count);
  }

  // Joins each cell to its four neighbours on a torus, and moves one end of some edges at random.
  connect(rewiring) {
    const { side, size, random } = this;
    const neighbours = Array.from({ length: size }, () => []);
    const join = (a, b) => {
      neighbours[a].push(b);
      neighbours[b].push(a);
    };
    const loose = [];
    for (let cell = 0; cell < size; cell++) {
      for (const other of [cell - (cell % side) + ((cell + 1) % side), (cell + side) % size]) {
        if (random() < rewiring) loose.push(random() < 0.5 ? cell : other);
        else join(cell, other);
      }
    }
    for (const cell of loose) {
      let other = cell;
      while (other === cell || neighbours[cell].includes(other)) other = Math.floor(random() * size);
      join(cell, other);
    }
    this.neighbours = neighbours;
  }

  // Isolates, or frees, every cell within `radius` of a point.
  paint(row, column, radius, isolate) {
    const last = this.side - 1;
    for (let y = Math.max(0, Math.ceil(row - radius)); y <= Math.min(last, row + radius); y++) {
      for (let x = Math.max(0, Math.ceil(column - radius)); x <= Math.min(last, column + radius); x++) {
        if (Math.hypot(y - row, x - column) <= radius) this.isolated[y * this.side + x] = isolate;
      }
    }
  }

  // The four discs of the article's third figure.
  isolateTowns() {
    const count = Math.round(3908 * (this.side / 250) ** 2);
    const middles = [this.side / 4, (3 * this.side) / 4];
    for (const row of middles) {
      for (const column of middles) {
        for (const cell of Lattice.disc(this.side, row, column, count)) this.isolated[cell] = 1;
      }
    }
  }

  step({ p, period, visit }) {
    const { size, random, state, infectedAt, isolated, neighbours } = this;
    const { S, I, R } = Lattice;
    const now = this.steps + 1;
    let [, ill, recovered] = this.counts;
    for (let pick = 0; pick < size; pick++) {
      const cell = Math.floor(random() * size);
      if (state[cell] === S) {
        const near = neighbours[cell];
        if (near.length === 0 || state[near[Math.floor(random() * near.length)]] !== I) continue;
        if (random() < (isolated[cell] ? p * visit : p)) {
          state[cell] = I;
          infectedAt[cell] = now;
          ill++;
        }
      } else if (state[cell] === I && now - infectedAt[cell] >= period) {
        state[cell] = R;
        ill--;
        recovered++;
      }
    }
    this.history.push([size - ill - recovered, ill, recovered]);
  }
}
