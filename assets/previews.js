// A preview is of a form as it was last sent. Once that form has changed, Save gives a new preview, and saves nothing.
(() => {
  const AGAIN = "previewed-again";

  function isEdited(field) {
    if (field.type === "file") return field.files.length > 0;
    if (field.type === "checkbox" || field.type === "radio") return field.checked !== field.defaultChecked;
    if (field.options) return field.selectedIndex !== Math.max(0, [...field.options].findIndex((option) => option.defaultSelected));
    return field.matches("input, textarea") && field.value !== field.defaultValue;
  }

  const hasEdits = (form) => [...form.elements].some(isEdited);
  const formAt = (place) => place?.closest("form") ?? place?.querySelector("form");

  document.addEventListener("submit", (event) => {
    const { previews, drops } = event.target.dataset;
    if (!previews) return;
    const source = formAt(document.getElementById(previews));
    if (source && hasEdits(source)) {
      event.preventDefault();
      if (!source.reportValidity()) return;
      pafdash.stored("sessionStorage", AGAIN, "yes");
      return pafdash.sendForm(source);
    }
    const others = [...document.querySelectorAll("form[method=post]")].filter((form) => form !== event.target);
    if (others.some(hasEdits) && !confirm(drops)) event.preventDefault();
  });

  // Leaving the page would lose what is typed in a form, unless that form keeps it.
  pafdash.mayLeave = () => {
    const forms = [...document.querySelectorAll("form[method=post]:not([data-keeps])")].filter((form) => !form.querySelector("[type=password]"));
    return !forms.some(hasEdits) || confirm(pafdash.page.words.drops_form);
  };
  document.addEventListener("click", (event) => {
    const leaves = event.target.closest?.("a[href]:not([download], [target], [href^='#'])") && !(event.ctrlKey || event.metaKey || event.shiftKey);
    if (leaves && !event.defaultPrevented && !pafdash.mayLeave()) event.preventDefault();
  });

  const notice = document.getElementById(AGAIN);
  if (notice) notice.hidden = !pafdash.stored("sessionStorage", AGAIN);
  if (pafdash.stored("sessionStorage", AGAIN)) pafdash.stored("sessionStorage", AGAIN, "");
})();
