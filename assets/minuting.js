// Lets two windows type in one box of the record. Each save says what text the typing began from, and names that
// spell of typing, so that the server can tell this window's changes from the other's and keep both.
for (const form of document.querySelectorAll("form[data-joined]")) {
  const typed = new Map(); // box → its text when it was last typed in
  const report = form.querySelector(".report");
  let chosen = false;

  function begin(box) {
    const spell = [...crypto.getRandomValues(new Uint8Array(6))].map((byte) => byte.toString(16).padStart(2, "0"));
    form.elements[`base.${box.name}`].value = box.value;
    form.elements[`typing.${box.name}`].value = spell.join("");
    typed.set(box, box.value);
  }

  for (const box of form.querySelectorAll("textarea, [type=text]")) {
    begin(box);
    box.addEventListener("beforeinput", () => box.value !== typed.get(box) && begin(box)); // it has caught up
    box.addEventListener("input", () => typed.set(box, box.value));
  }

  // Once a save is reported, show what it led to: the other window's words, or the figure's risks.
  form.elements.figure?.addEventListener("input", () => (chosen = true));
  new MutationObserver(() => {
    const joined = report.textContent === form.dataset.joined;
    if (!joined && !(chosen && report.textContent === form.dataset.saved)) return;
    chosen = false;
    pafdash.requests.catchUp();
  }).observe(report, { childList: true });
}
