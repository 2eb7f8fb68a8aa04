// The first picture of a figure, which the server drew (views/components/sketch.py). It serves until Plotly has come.
(() => {
  const { followed, frameOf } = pafdash.plotting;
  const ALIKE = 1e-6;
  const PLOTLYS_OWN_PX = 2; // between an axis and its ticks' words

  class Sketch {
    constructor(element, layout) {
      this.element = element;
      this.area = element.querySelector(".sketch-area");
      this.ranges = [[...layout.xaxis.range], [...layout.yaxis.range]];
      this.paths = [...element.querySelectorAll("[data-traces]")];
    }

    // False once a reader's figures have stretched an axis.
    holds({ xaxis, yaxis }) {
      return [xaxis, yaxis].every(({ range }, axis) => Math.abs(range[1] / this.ranges[axis][1] - 1) < ALIKE);
    }

    // Its plotting area, in whole pixels as Plotly's margins are.
    frame(layout, font) {
      const { offsetLeft: left, offsetTop: top, offsetWidth: width, offsetHeight: height } = this.area;
      return frameOf({ left, top, width, height }, layout, font);
    }

    // Moves its lines to where the figure's traces are now.
    follow({ data, layout }) {
      const { x, y } = frameOf({ width: 100, height: 100 }, layout);
      const pointsOf = (trace) => trace.x.map((level, at) => [followed(level) ?? NaN, followed(trace.y[at]) ?? NaN]);
      for (const path of this.paths) {
        const [own, previous] = path.dataset.traces.split(" ").map((place) => data[place]);
        const points = own.visible === false ? [] : [...pointsOf(own), ...(previous ? pointsOf(previous).reverse() : [])];
        const isKnown = (point) => point?.every(Number.isFinite);
        const isJoined = (at) => !path.matches(".dots") && (path.matches(".filled") ? points.findIndex(isKnown) < at : isKnown(points[at - 1]));
        const steps = points.map((point, at) => (isKnown(point) ? `${isJoined(at) ? "L" : "M"}${x(point[0])} ${y(point[1])}h0` : ""));
        path.setAttribute("d", steps.join(""));
      }
    }

    // Gives Plotly the same plotting area and ticks, so that nothing jumps. The sketch keeps the axes' titles.
    handOver(layout, frame) {
      const { left, top, width, height } = frame;
      layout.margin = { l: left, t: top, r: layout.width - left - width, b: layout.height - top - height };
      layout.paper_bgcolor = "rgba(0,0,0,0)";
      const standoff = parseFloat(getComputedStyle(this.element.querySelector(".sketch-y")).paddingRight);
      for (const name of ["x", "y"]) {
        const axis = layout[`${name}axis`];
        const ticks = [...this.element.querySelectorAll(`.sketch-${name} > *`)].filter((tick) => tick.offsetWidth);
        delete axis.title;
        axis.ticklabelstandoff = Math.round(standoff) - PLOTLYS_OWN_PX;
        if (!this.holds(layout)) continue;
        Object.assign(axis, { automargin: false, tickmode: "array", ticksuffix: "" });
        Object.assign(axis, { tickvals: ticks.map((tick) => Number(tick.dataset.value)), ticktext: ticks.map((tick) => tick.textContent) });
      }
    }
  }

  pafdash.Sketch = Sketch;
})();
