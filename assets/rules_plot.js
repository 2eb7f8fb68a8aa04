// The Rules page's plot: highlights and labels the chosen rules, and puts a handle on each corner of the user's.
(() => {
  const KEYS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  const HANDLE_PX = 12;
  const { settle } = pafdash.numbers;

  function rateAt(corners, level) {
    const next = corners.findIndex(([biomass]) => biomass >= level);
    if (next <= 0) return corners.at(next)[1];
    const [[x0, y0], [x1, y1]] = corners.slice(next - 1);
    return y0 + ((y1 - y0) * (level - x0)) / (x1 - x0);
  }

  function lineOf({ corners, closure }, right) {
    const open = [0, ...corners.map(([biomass]) => biomass), right].filter((level) => closure === null || level > closure);
    const closed = closure === null ? [] : [[0, 0], [closure, 0], [closure, rateAt(corners, closure)]];
    const points = [...closed, ...open.map((level) => [level, rateAt(corners, level)])];
    return { x: points.map(([x]) => x), y: points.map(([, y]) => y) };
  }

  function bindRulesPlot(figure, { colour, words }, editor) {
    const plain = structuredClone(figure.content);
    const handles = [];
    let drawing = false;

    const ranges = () => [figure.content.layout.xaxis.range[1], figure.content.layout.yaxis.range[1]];
    const grains = () => ranges().map((top) => 10 ** Math.floor(Math.log10(top / 400)));

    function addHandle(index) {
      const handle = Object.assign(document.createElement("button"), { type: "button", className: "handle" });
      handle.ariaLabel = words.handle.replace("{number}", index + 1);
      const moveTo = (point) => editor.moveCorner(index, point.map((value, axis) => {
        const within = Math.min(Math.max(value, 0), ranges()[axis]);
        return settle(Math.round(within / grains()[axis]) * grains()[axis]);
      }));
      handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
      handle.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
        if (!handle.hasPointerCapture(pointerId)) return;
        const area = figure.frame;
        const { left, top } = figure.canvas.getBoundingClientRect();
        const shares = [(clientX - left - area.left) / area.width, 1 - (clientY - top - area.top) / area.height];
        moveTo(shares.map((share, axis) => share * ranges()[axis]));
      });
      handle.addEventListener("keydown", (event) => {
        if (!(event.key in KEYS)) return;
        event.preventDefault();
        const stride = (axis) => KEYS[event.key][axis] * grains()[axis] * 5;
        editor.moveCorner(index, editor.rule().corners[index].map((value, axis) => Math.max(settle(value + stride(axis)), 0)));
      });
      for (const kind of ["lostpointercapture", "keyup"]) handle.addEventListener(kind, editor.release);
      figure.canvas.parentElement.append(handle);
      return handle;
    }

    function placeHandles() {
      const corners = editor.rule()?.corners ?? [];
      while (handles.length > corners.length) handles.pop().remove();
      const area = figure.frame;
      if (!area) return;
      figure.mark(corners.map(([x, y]) => ({ x, y, radius: HANDLE_PX })));
      corners.forEach(([biomass, rate], index) => {
        const [x, y] = [area.left + (biomass / ranges()[0]) * area.width, area.top + (1 - rate / ranges()[1]) * area.height];
        (handles[index] ??= addHandle(index)).style.translate = `${x}px ${y}px`;
      });
    }

    // `held` keeps the axes still during a drag.
    function draw(held = false) {
      const [{ data, layout }, rule] = [structuredClone(plain), editor.rule()];
      const widest = (axis) => Math.max(...(rule?.corners ?? []).map((corner) => corner[axis] * 1.05), layout[`${"xy"[axis]}axis`].range[1]);
      const [right, top] = held ? ranges() : [widest(0), widest(1)];
      [layout.xaxis.range[1], layout.yaxis.range[1]] = [right, top];
      const shown = editor.ticked().flatMap((box) => {
        const trace = data.find(({ name }) => name === box.value);
        if (!trace) return []; // it needs other axes
        Object.assign(trace, { opacity: 1, line: { color: box.dataset.colour, width: 2.5 } });
        return { trace, name: box.parentElement.textContent };
      });
      data.sort((a, b) => a.opacity - b.opacity);
      if (rule) {
        data.push({ type: "scatter", mode: "lines", hoverinfo: "skip", line: { color: colour, width: 4 }, ...lineOf(rule, right) });
        shown.unshift({ trace: data.at(-1), name: rule.name || words.unnamed });
      }
      // Rules share long stretches, so each name is tied to its line.
      layout.meta.labels.push(...shown.map(({ trace, name }) => ({ text: pafdash.lettering.plotText([name]), colour: trace.line.color, near: trace, tied: true })));
      figure.plot.style.setProperty("--rows", 0.55 * shown.length);
      figure.content = { data, layout };
      placeHandles();
      if (drawing) return;
      drawing = true;
      requestAnimationFrame(() => {
        drawing = false;
        figure.draw();
      });
    }

    figure.addEventListener("drawn", placeHandles);
    return draw;
  }

  // Each corner of a rule, with the rate on it and just above it.
  pafdash.cornersOf = (rule) => {
    const levels = new Set([...(rule?.corners ?? []).map(([biomass]) => biomass), rule?.closure ?? []].flat());
    const rate = (level, closed) => (rule.closure !== null && closed ? 0 : rateAt(rule.corners, level));
    return [...levels].sort((a, b) => a - b).map((level) => [level, rate(level, level <= rule.closure), rate(level, level < rule.closure)]);
  };
  pafdash.bindRulesPlot = bindRulesPlot;
})();
