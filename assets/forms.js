// A file that is too large is refused before it is sent.
(() => {
  document.addEventListener("change", ({ target: field }) => {
    if (field.dataset?.most) {
      field.setCustomValidity(field.files[0]?.size > Number(field.dataset.most) ? field.dataset.tooLarge : "");
      field.reportValidity();
    }
  });
})();
