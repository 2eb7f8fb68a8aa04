// The rule's curve. A drag moves only the marker, which lies over the plot; the line is redrawn on release.
(() => {
  const SAMPLES = 400;
  const SNAP_PX = 6;
  const HEADROOM = 1.22;
  const MARKER_EM = 0.8; // its radius, with its rim

  // `axis` is the input along the plot. There is none where the plot is against a step, which nobody sets.
  function bindCurve(figure, curve, axis, sandbox) {
    const { data, layout } = figure.content;
    const trace = (name) => data.find((each) => each.name === name);
    const [usualLevels, usualRates] = layout.meta.usual_ends;
    const markers = curve.rates.map(() => Object.assign(document.createElement("span"), { className: "marker" }));
    const { text, colour, bold } = layout.meta.labels.find((label) => data[label.trace]?.name === "scenario");
    trace("scenario").visible = false; // the markers stand for it, except in a download
    figure.canvas.after(...markers);

    const scale = () => sandbox.results[curve.scale];
    const plotted = () => sandbox.results[curve.level];
    const ratesAt = (level) => sandbox.ratesAt(level / scale());
    const tableRow = (name, level, rates) =>
      pafdash.tableRow(name, [[level, curve.level_format], ...rates.map((rate) => [rate, curve.rate_format])]);

    function mark() {
      const { frame } = figure;
      const marks = curve.rates.flatMap((node, which) => {
        const point = [plotted(), sandbox.results[node]];
        markers[which].hidden = !frame || !point.every(Number.isFinite);
        if (markers[which].hidden) return [];
        const [x, y] = point.map((value, axis) => Math.min(Math.max(value, frame.ranges[axis][0]), frame.ranges[axis][1]));
        markers[which].style.translate = `${frame.left + frame.x(x)}px ${frame.top + frame.y(y)}px`;
        return { x, y, radius: MARKER_EM * frame.font.size, label: which === 1 && { text, colour, bold } };
      });
      figure.mark(marks);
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
      const tallest = Math.max(sandbox.results[curve.highest], ...[...rates, ...lines.flat()].filter(Number.isFinite));
      layout.xaxis.range[1] = right;
      layout.yaxis.range[1] = Math.max(usualRates, HEADROOM * tallest);
      const body = figure.querySelector("tbody");
      for (const row of [...body.rows].slice(0, body.rows.length - layout.meta.fixed_rows)) row.remove();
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

    figure.addEventListener("drawn", mark);

    figure.canvas.addEventListener("click", ({ clientX }) => {
      const { frame } = figure;
      const across = frame && (clientX - figure.canvas.getBoundingClientRect().left - frame.left) / frame.width;
      if (!axis || !frame || across < 0 || across > 1) return;
      const [low, high] = frame.ranges[0];
      const stops = [axis.observed, ...sandbox.stopsOf(axis)];
      const level = pafdash.controls.snap((low + across * (high - low)) / scale(), axis, stops, (SNAP_PX * (high - low)) / frame.width);
      sandbox.move(axis, Math.min(level, axis.maximum));
      sandbox.release();
    });

    return { mark, redraw };
  }

  pafdash.bindCurve = bindCurve;
})();
