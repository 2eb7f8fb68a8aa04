// What a plot has drawn, and where, so that labels can keep off it. All lengths are pixels from the plot's top left.
(() => {
  const THIN_PX = 1.2; // a thinner line is a guide, not data

  // How much of a box is inked. Running totals answer that in four look-ups.
  class Ink {
    constructor({ width, height }) {
      this.cell = width > 700 ? 3 : 2;
      this.columns = Math.ceil(width / this.cell) + 1;
      this.rows = Math.ceil(height / this.cell) + 1;
      this.totals = new Uint32Array(this.columns * this.rows);
    }

    cellsOf({ left, top, right, bottom }) {
      const within = (px, count) => Math.min(Math.max(Math.round(px / this.cell), 0), count - 1);
      return [within(left, this.columns), within(top, this.rows), within(right, this.columns), within(bottom, this.rows)];
    }

    fill(box) {
      const [left, top, right, bottom] = this.cellsOf(box);
      for (let row = top + 1; row <= bottom; row++) {
        for (let column = left + 1; column <= right; column++) this.totals[row * this.columns + column]++;
      }
    }

    stroke(points, radius) {
      for (const point of points) this.fill(around(point, Math.max(radius, this.cell / 2)));
    }

    // Call it once, after the last stroke.
    addUp() {
      const { totals, columns } = this;
      for (let start = columns; start < totals.length; start += columns) {
        for (let at = start + 1, inRow = 0; at < start + columns; at++) totals[at] = totals[at - columns] + (inRow += totals[at]);
      }
    }

    under(box) {
      const [left, top, right, bottom] = this.cellsOf(box);
      const at = (row, column) => this.totals[row * this.columns + column];
      return (at(bottom, right) - at(top, right) - at(bottom, left) + at(top, left)) * this.cell ** 2;
    }
  }

  const around = ([x, y], radius) => ({ left: x - radius, top: y - radius, right: x + radius, bottom: y + radius });

  // A trace's points. A missing one is null, and breaks its line.
  const pointsOf = ({ x, y }, frame) => x.map((_, at) => (Number.isFinite(x[at]) && Number.isFinite(y[at]) ? [frame.x(x[at]), frame.y(y[at])] : null));

  // A point about every `step` along a line. A stretch far outside the plot gets fewer.
  function along(points, step) {
    const found = [];
    let previous = null;
    for (const point of points) {
      if (point) {
        const [x, y] = previous ?? point;
        const count = Math.min(Math.ceil(Math.hypot(point[0] - x, point[1] - y) / step), 2000) || 1;
        for (let done = 1; done <= count; done++) {
          const next = [x + ((point[0] - x) * done) / count, y + ((point[1] - y) * done) / count];
          const last = found.at(-1);
          if (!previous || Math.hypot(next[0] - last[0], next[1] - last[1]) >= step / 2) found.push(next);
        }
      }
      previous = point;
    }
    return found;
  }

  // The ends of a line right across the plot, at a level of one axis.
  const across = (axis, level, frame) =>
    axis === "x" ? [[frame.x(level), frame.height], [frame.x(level), 0]] : [[0, frame.y(level)], [frame.width, frame.y(level)]];

  function markerRadius({ size = 6, sizeref, line }, at) {
    const diameter = Array.isArray(size) ? 2 * Math.sqrt(size[at] / 2 / sizeref) : size; // Plotly's rule for bubbles
    return (diameter + (line?.width ?? 0)) / 2;
  }

  // `bases` holds how high each stack of bars has grown.
  function barsOf({ x, y, width }, bases, frame) {
    const gaps = x.slice(1).map((next, at) => Math.abs(next - x[at]));
    const half = (width ?? 0.8 * (gaps.length ? Math.min(...gaps) : 1)) / 2;
    return x.map((place, at) => {
      const base = bases.get(place) ?? 0;
      bases.set(place, base + (y[at] || 0));
      return { left: frame.x(place - half), right: frame.x(place + half), top: frame.y(bases.get(place)), bottom: frame.y(base) };
    });
  }

  function tilesOf({ x, y, z }, frame) {
    const [across, up] = [x, y].map((centres) => (centres[1] - centres[0]) / 2);
    const cell = (row, column) => ({ left: frame.x(x[column] - across), right: frame.x(x[column] + across), top: frame.y(y[row] + up), bottom: frame.y(y[row] - up) });
    return z.flatMap((values, row) => values.flatMap((value, column) => (value === null ? [] : cell(row, column))));
  }

  // `firm` has the data's lines and points, and a map's cells. `faint` has bars and guides, which a label with a backing may cover.
  function inkOf({ data, layout }, frame) {
    const firm = new Ink(frame);
    const faint = new Ink(frame);
    const bases = new Map();
    for (const { type, xref, x0, y0 } of layout.shapes) {
      if (type === "line") faint.stroke(along(xref === "paper" ? across("y", y0, frame) : across("x", x0, frame), 2), 1);
    }
    for (const trace of data.filter(({ visible }) => visible !== false)) {
      if (trace.type === "bar" && trace.orientation !== "h") for (const bar of barsOf(trace, bases, frame)) faint.fill(bar);
      if (trace.type === "heatmap") for (const cell of tilesOf(trace, frame)) firm.fill(cell);
      if (trace.type !== "scatter") continue;
      const points = pointsOf(trace, frame);
      const width = trace.line?.width ?? 2;
      if (trace.mode.includes("lines") && width) (width < THIN_PX ? faint : firm).stroke(along(points, 2), width / 2 + 1);
      if (trace.mode.includes("markers")) points.forEach((point, at) => point && firm.stroke([point], markerRadius(trace.marker ?? {}, at) + 1));
      const errors = trace.error_y;
      errors?.array.forEach((above, at) => {
        const bar = { x: [trace.x[at], trace.x[at]], y: [trace.y[at] - errors.arrayminus[at], trace.y[at] + above] };
        firm.stroke(along(pointsOf(bar, frame), 2), errors.thickness / 2 + 1);
      });
    }
    firm.addUp();
    faint.addUp();
    return { firm, faint };
  }

  pafdash.ink = { inkOf, pointsOf, along, across, around };
})();
