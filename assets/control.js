// One input's slider, typed box and reset; or its menu; or its checkbox.
(() => {
  const { numbers, typing, page } = pafdash;
  const SNAP_PX = 5;
  const KEY_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

  const grainOf = ({ decimals, percent }) => 10 ** -(decimals + (percent ? 2 : 0));
  const roundTo = (value, grain) => numbers.settle(Math.round(value / grain) * grain);

  // `value` to the digits that the input shows, or the stop that lies within `reach` of it.
  function snap(value, input, stops, reach) {
    const near = stops.filter((stop) => Math.abs(stop - value) <= reach);
    return near.sort((a, b) => Math.abs(a - value) - Math.abs(b - value))[0] ?? roundTo(value, grainOf(input.format));
  }

  // A key moves to the next round number, but halts at any stop on the way.
  function nudge(value, steps, input, stops, [low, high]) {
    const stride = Math.max(grainOf(input.format), 10 ** Math.floor(Math.log10((high - low) / 40))) * Math.abs(steps);
    const direction = Math.sign(steps);
    const target = numbers.settle(direction * (Math.floor((direction * value) / stride + 1e-9) + 1) * stride);
    const ahead = [target, ...stops].filter((stop) => direction * (stop - value) > 0);
    return Math.min(Math.max(direction > 0 ? Math.min(...ahead) : Math.max(...ahead), Math.min(low, value)), Math.max(high, value));
  }

  function bindSlider(slider, input, sandbox) {
    const span = [Number(slider.min), Number(slider.max)];
    const stops = () => [input.observed, ...sandbox.stopsOf(input)].filter(Number.isFinite);
    let held = false;
    slider.addEventListener("pointerdown", () => (held = true));
    slider.addEventListener("input", () => {
      const reach = held ? (SNAP_PX * (span[1] - span[0])) / slider.clientWidth : 0;
      sandbox.move(input, snap(slider.valueAsNumber, input, stops(), reach));
    });
    for (const kind of ["change", "pointerup", "pointercancel", "keyup", "blur"]) {
      slider.addEventListener(kind, () => {
        held = false;
        sandbox.release();
      });
    }
    slider.addEventListener("keydown", (event) => {
      if (!(event.key in KEY_STEPS) || event.altKey || event.metaKey) return;
      event.preventDefault();
      const now = sandbox.valueOf(input);
      sandbox.move(input, nudge(Number.isNaN(now) ? span[0] : now, KEY_STEPS[event.key], input, stops(), span));
    });
  }

  // What a typed change, such as -15%, is taken from. A demo value that has been dropped is nothing to start from.
  function startOf(input, sandbox) {
    const standing = sandbox.results?.[input.fallback];
    return [input.observed, ...(Number.isFinite(standing) ? [input.start, standing] : [])].find(Number.isFinite);
  }

  // Returns the function that shows a value.
  function bindControl(element, input, sandbox) {
    const set = (value) => {
      sandbox.move(input, value);
      sandbox.release();
    };
    if (element.type === "checkbox") {
      element.addEventListener("change", () => set(Number(element.checked)));
      return (value) => (element.checked = value > 0);
    }
    const [menu, box, slider, reset] = ["select", "[type=text]", "[type=range]", "[data-reset]"].map((part) => element.querySelector(part));
    if (menu) {
      menu.addEventListener("change", () => set(Number(menu.value)));
      return (value) => (menu.value = value);
    }
    if (slider) bindSlider(slider, input, sandbox);
    box.addEventListener("focus", () => box.select());
    // A typed value waits until it is shown, so one that clashes with another input is tried again when that one moves.
    box.addEventListener("input", () => delete input.waiting);
    box.addEventListener("change", () => typing.take(box, { ...input, base: startOf(input, sandbox) }, (value) => set((input.waiting = value))));
    // Typing the very figure that stood in is no change to a browser, but it makes the figure the user's own.
    if (input.stands_in) box.addEventListener("input", () => (box.dataset.pending = ""));
    reset?.addEventListener("click", () => {
      sandbox.restore(input);
      sandbox.release();
    });
    input.refuse = (words) => {
      typing.tell(box, words);
      if (slider) slider.value = sandbox.valueOf(input);
    };
    return (value, given) => {
      const unmoved = Object.is(given, input.observed);
      const text = (unmoved ? numbers.write : numbers.writeExactly)(value, input.format, page.symbols);
      typing.clear(box);
      delete input.waiting;
      box.value = Number.isNaN(value) ? "" : text;
      element.classList.toggle("unset", Number.isNaN(value));
      element.classList.toggle("changed", !unmoved);
      if (!slider) return;
      slider.value = Number.isNaN(value) ? slider.min : value;
      slider.ariaValueText = box.value || page.words.no_value;
    };
  }

  pafdash.controls = { bind: bindControl, snap };
})();
