// Links to parts of the page, which must also work in MLflow's preview: a sandboxed frame without an address.
"use strict";
(() => {
  const isPreview = location.protocol === "blob:";

  function reveal(hash) {
    const target = hash && document.getElementById(hash.slice(1));
    if (target instanceof HTMLDetailsElement) target.open = true;
    if (target) target.scrollIntoView();
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest('a[href^="#"]');
    if (!link) return;
    if (isPreview) event.preventDefault();
    reveal(link.getAttribute("href"));
  });
  addEventListener("hashchange", () => reveal(location.hash));
  addEventListener("DOMContentLoaded", () => {
    reveal(location.hash);
    if (!isPreview) return;
    for (const link of document.querySelectorAll('a[href^="./"]')) {
      link.removeAttribute("href");
      link.title = "In MLflow, this file is in the list of artifacts.";
    }
  });
})();
