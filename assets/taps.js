// Makes a double tap one tap. For a moment after a button is pressed, a clear patch covers the spot, and takes the
// second tap in place of whatever has come to be there: the next row's button, or the chart under a closed dialog.
(() => {
  const DOUBLE_TAP_MS = 500;
  const BUTTONS = "button:not(.term), .button, [type=submit]";
  const TAPS = ["pointerdown", "pointerup", "mousedown", "mouseup", "click", "dblclick"];

  function absorb(event) {
    event.stopPropagation();
    event.preventDefault(); // which leaves the focus where it is
  }

  // An open dialog is above all else, so each has a patch of its own.
  function cover({ x, y, time }) {
    const left = time + DOUBLE_TAP_MS - Date.now();
    if (!(left > 0 && left <= DOUBLE_TAP_MS)) return;
    for (const holder of [document.body, ...document.querySelectorAll("dialog")]) {
      const patch = holder.appendChild(document.createElement("div"));
      patch.className = "tap-patch";
      Object.assign(patch.style, { left: `${x}px`, top: `${y}px` });
      for (const kind of TAPS) patch.addEventListener(kind, absorb);
      setTimeout(() => patch.remove(), left);
    }
  }

  function pressed({ target, detail, clientX, clientY }) {
    if (!detail || !target.closest?.(BUTTONS)) return; // a key or a script presses with no count of clicks
    const tap = { x: clientX, y: clientY, time: Date.now() };
    cover(tap);
    pafdash.stored("sessionStorage", "tap", JSON.stringify(tap));
  }

  addEventListener("click", pressed, true);
  cover(JSON.parse(pafdash.stored("sessionStorage", "tap") || "{}")); // the press may have loaded this page
})();
