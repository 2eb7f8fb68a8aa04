// A file that is too large is refused before it is sent, and a double click sends a form once.
(() => {
  // As if by its own button. Safari 15 has no requestSubmit.
  pafdash.sendForm = (form) => {
    const sender = form.appendChild(Object.assign(document.createElement("button"), { hidden: true }));
    sender.click();
    sender.remove();
  };

  document.addEventListener("change", ({ target: field }) => {
    if (field.dataset?.most) {
      field.setCustomValidity(field.files[0]?.size > Number(field.dataset.most) ? field.dataset.tooLarge : "");
      field.reportValidity();
    }
  });
  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("button[type=submit]");
    if (event.detail > 1 && button?.form?.method === "post") event.preventDefault();
  });
})();
