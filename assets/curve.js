// The rule's curve. A drag moves only the marker, which lies over the plot; the line is redrawn on release.
(() => {
  const SAMPLES = 400;
  const SNAP_PX = 6;
  const HEADROOM = 1.22;

  function element(tag, className, textContent = "") {
    return Object.assign(document.createElement(tag), { className, textContent });
  }

  // `axis` is the input along the plot. There is none where the plot is against a step, which nobody sets.
  function bindCurve(figure, curve, axis, sandbox) {
    const { data, layout } = figure.content;
    const trace = (name) => data.find((each) => each.name === name);
    const [usualLevels, usualRates] = [layout.xaxis.range[1], layout.yaxis.range[1]];
    const markers = curve.rates.map(() => element("span", "marker"));
    let shown = null; // the plot as last drawn: its area and axis ranges
    markers[1].append(element("b", "", curve.words.scenario));
    figure.canvas.after(...markers);

    const scale = () => sandbox.results[curve.scale];
    const plotted = () => sandbox.results[curve.level];
    const ratesAt = (level) => sandbox.ratesAt(level / scale());
    const tableRow = (name, level, rates) =>
      pafdash.tableRow(name, [[level, curve.level_format], ...rates.map((rate) => [rate, curve.rate_format])]);

    function mark() {
      const level = plotted();
      curve.rates.forEach((node, which) => {
        const rate = sandbox.results[node];
        markers[which].hidden = !shown || !Number.isFinite(level + rate);
        if (markers[which].hidden) return;
        const [across, up] = [level / shown.levels, rate / shown.rates].map((share) => Math.min(Math.max(share, 0), 1));
        markers[which].style.translate = `${shown.left + across * shown.width}px ${shown.top + (1 - up) * shown.height}px`;
        markers[which].classList.toggle("far-right", across > 0.68);
        markers[which].classList.toggle("low", up < 0.14);
      });
    }

    function redraw() {
      const [level, rates] = [plotted(), curve.rates.map((node) => sandbox.results[node])];
      const right = level > usualLevels ? level * 1.05 : usualLevels;
      const corners = curve.corners.map((node) => sandbox.results[node]).filter(Number.isFinite);
      const levels = Array.from({ length: SAMPLES + 1 }, (_, index) => (right * index) / SAMPLES);
      levels.push(level, ...corners.flatMap((corner) => [corner - 1e-4, corner, corner + 1e-4]));
      const drawn = levels.filter((each) => each >= 0 && each <= right).sort((a, b) => a - b);
      const lines = drawn.map((each) => ratesAt(each));
      ["least", "most"].forEach((name, which) => Object.assign(trace(name), { x: drawn, y: lines.map((line) => line[which]) }));
      Object.assign(trace("scenario"), { x: [level, level], y: rates });
      const tallest = Math.max(sandbox.results[curve.highest], ...[...rates, ...(curve.follows_line ? lines.flat() : [])].filter(Number.isFinite));
      layout.xaxis.range[1] = right;
      layout.yaxis.range[1] = Math.max(usualRates, HEADROOM * tallest);
      const body = figure.querySelector("tbody");
      body.querySelectorAll(".drawn").forEach((row) => row.remove());
      const onCorners = [...new Set([0, ...corners, right])].sort((a, b) => a - b);
      body.prepend(
        tableRow(curve.words.scenario, level, rates),
        ...onCorners.map((each) => tableRow(curve.words.rule, each, ratesAt(each))),
      );
      // Plotly is slow, so it draws only what has changed.
      const picture = JSON.stringify([figure.querySelector(".provenance:not([hidden])").textContent, layout.xaxis.range, layout.yaxis.range, corners, lines.filter((_, at) => drawn[at] !== level)]);
      if (picture !== figure.picture) figure.draw();
      figure.picture = picture;
    }

    figure.addEventListener("drawn", () => {
      shown = { ...figure.area(), levels: layout.xaxis.range[1], rates: layout.yaxis.range[1] };
      mark();
    });

    figure.canvas.addEventListener("click", ({ clientX }) => {
      const across = shown && (clientX - figure.canvas.getBoundingClientRect().left - shown.left) / shown.width;
      if (!axis || !shown || across < 0 || across > 1) return;
      const stops = [axis.observed, ...sandbox.stopsOf(axis)];
      const level = pafdash.controls.snap((across * shown.levels) / scale(), axis, stops, (SNAP_PX * shown.levels) / shown.width);
      sandbox.move(axis, Math.min(level, axis.maximum));
      sandbox.release();
    });

    return { mark, redraw };
  }

  pafdash.bindCurve = bindCurve;
})();
