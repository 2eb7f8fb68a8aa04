// Takes a number from a text box, or says beside the box why it cannot, leaving what was typed.
(() => {
  const { numbers, page } = pafdash;

  const fill = (template, values) => template.replace(/\{(\w+)\}/g, (_, name) => values[name]);

  function tell(box, ...content) {
    document.getElementById(`${box.id}-problem`).replaceChildren(...content);
    box.ariaInvalid = content.length ? "true" : null;
  }

  // Calls `accept` with the value, now or once the user has said which reading they meant.
  function take(box, limits, accept) {
    const write = (value) => numbers.writeExactly(value, { ...limits.format, trim: true }, page.symbols);
    const done = (value) => {
      tell(box);
      accept(value);
    };
    if (limits.optional && !box.value.trim()) return done(NaN);
    const values = numbers.read(box.value, limits, page.symbols).filter((value) => !limits.whole || Number.isInteger(value));
    if (values.length === 1) return done(values[0]);
    const text = box.value.length > 24 ? `${box.value.slice(0, 24)}…` : box.value;
    if (!values.length && !limits.base && numbers.isChange(box.value, limits)) return tell(box, fill(page.words.no_base, { text }));
    if (!values.length) {
      return tell(box, fill(limits.whole ? page.words.not_whole : page.words.refused, { text, minimum: write(limits.minimum), maximum: write(limits.maximum) }));
    }
    const choices = values.map((value) => {
      // Written so that neither choice repeats the doubtful spelling.
      const plain = numbers.writeExactly(value, limits.format, { ...page.symbols, group: "\u00a0" });
      const choice = Object.assign(document.createElement("button"), { type: "button", textContent: plain });
      choice.addEventListener("click", () => {
        done(value);
        box.focus();
      });
      return choice;
    });
    tell(box, fill(page.words.ambiguous, { text }), " ", ...choices);
  }

  pafdash.typing = { take, tell, fill, clear: (box) => box.ariaInvalid && tell(box) };
})();
