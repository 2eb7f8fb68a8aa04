// The rule form: shows the chosen shape's fields, keeps what was typed, and withholds a preview that it no longer matches.
(() => {
  const form = document.querySelector("form[data-keeps]");
  if (!form) return;
  const every = (selector) => [...document.querySelectorAll(selector)];
  const fields = [...form.querySelectorAll("input[type=text], select, textarea")];
  const key = `form ${location.pathname} ${form.dataset.keeps}`;

  const usual = (field) => (field.options ? ([...field.options].find((option) => option.defaultSelected) ?? field.options[0]).value : field.defaultValue);
  const edited = () => fields.filter((field) => field.value !== usual(field));
  const keep = (sent) => pafdash.stored("sessionStorage", key, JSON.stringify({ sent, typed: edited().map(({ name, value }) => [name, value]) }));

  function show() {
    for (const part of every("[data-shown-when]")) {
      part.hidden = Object.entries(JSON.parse(part.dataset.shownWhen)).some(([menu, choices]) => !choices.includes(form.elements[menu].value));
    }
    // A box with something in it is never hidden while it still counts.
    for (const part of every("[data-shown-if-filled]")) if ([...part.querySelectorAll("input")].some((box) => box.value)) part.hidden = false;
    const outdated = edited().length > 0 || Boolean(form.elements.file?.value);
    document.getElementById("preview")?.classList.toggle("outdated", outdated);
  }

  // Text that was sent belongs to the next page, and returns to this one only on Back.
  function restore() {
    const { sent, typed = [] } = JSON.parse(pafdash.stored("sessionStorage", key) || "{}");
    if (sent && performance.getEntriesByType("navigation")[0]?.type === "navigate") return keep(false);
    for (const [name, value] of typed) {
      const field = form.elements[name];
      if (!field || (field.options && ![...field.options].some((option) => option.value === value))) continue;
      field.value = value;
      field.closest(".pair")?.removeAttribute("hidden");
      for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    }
  }

  function addRow(button) {
    const [next, after] = button.parentElement.querySelectorAll(".pair[hidden]");
    next?.removeAttribute("hidden");
    next?.querySelector("input").focus();
    button.hidden = !after;
  }

  async function copyLink() {
    const report = document.getElementById("rule-link");
    const box = report.querySelector("input");
    const copied = await pafdash.copy(box.value);
    for (const line of report.querySelectorAll("[data-copied]")) line.hidden = (line.dataset.copied === "yes") !== copied;
    report.hidden = false;
    if (!copied) box.select();
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("button");
    if (!button) return;
    if (button.id === "copy-rule-link") copyLink();
    if ("addsRow" in button.dataset) addRow(button);
    if ("resets" in button.dataset) {
      form.reset();
      form.dispatchEvent(new Event("input"));
      fields[0].focus();
    }
    // An answer is about the text that was sent, so it leaves a box that has been typed in since.
    for (const [name, text] of Object.entries(JSON.parse(button.dataset.fills ?? "{}"))) {
      if (!edited().includes(form.elements[name])) form.elements[name].value = text;
    }
    if ("fills" in button.dataset || "sends" in button.dataset) pafdash.sendForm(form);
  });
  form.addEventListener("input", () => {
    keep(false);
    show();
  });
  form.addEventListener("submit", () => keep(true));
  addEventListener("pageshow", show);
  restore();
  show();
})();
