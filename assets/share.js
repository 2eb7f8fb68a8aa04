// Copies a link to the scenario: without the language, and with a digest of the data behind it.
(() => {
  // Browsers offer the clipboard only to secure pages, which a plain address on a local network is not.
  pafdash.copy = async (text) => (await navigator.clipboard?.writeText(text).then(() => true, () => false)) ?? false;

  function bindCopy(digest) {
    const [button, report] = ["copy-link", "copied"].map((id) => document.getElementById(id));
    button.addEventListener("click", async () => {
      const box = report.querySelector("input");
      const { pathname, search } = new URL(pafdash.address.link({ lang: null, digest }));
      box.value = new URL(pathname + search, report.dataset.origin || location.href);
      const code = report.querySelector(".qr");
      if (code) {
        [code.hidden, code.onerror] = [false, () => (code.hidden = true)]; // a link may be too long for one
        code.src = `${code.dataset.source}?${new URLSearchParams({ path: pathname + search })}`;
      }
      const copied = await pafdash.copy(box.value);
      for (const line of report.querySelectorAll("[data-copied]")) line.hidden = (line.dataset.copied === "yes") !== copied;
      report.hidden = false;
      if (!copied) box.select();
    });
    report.querySelector("button").addEventListener("click", () => {
      report.hidden = true;
      button.focus();
    });
    return () => (report.hidden = true);
  }

  pafdash.bindCopy = bindCopy;
})();
