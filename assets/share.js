// Copies a link to the scenario: without the language, and with a digest of the data behind it.
(() => {
  function bindCopy(digest) {
    const [button, report] = ["copy-link", "copied"].map((id) => document.getElementById(id));
    button.addEventListener("click", async () => {
      const box = report.querySelector("input");
      box.value = pafdash.address.link({ lang: null, digest });
      // Browsers offer the clipboard only to secure pages, which a plain address on a local network is not.
      const copied = await navigator.clipboard?.writeText(box.value).then(() => true, () => false);
      for (const line of report.querySelectorAll("[data-copied]")) line.hidden = (line.dataset.copied === "yes") !== Boolean(copied);
      report.hidden = false;
      if (!copied) box.select();
    });
    return () => (report.hidden = true);
  }

  pafdash.bindCopy = bindCopy;
})();
