// The filter box. It hides each [data-item] that does not match, and each [data-group] left empty.
// An item's attribute holds its operators' symbols, and [data-words] more words to find it by.
"use strict";

(() => {
  const box = document.getElementById("filter");
  if (!(box instanceof HTMLInputElement)) return;
  const onlyNotable = document.getElementById("only-notable");

  /** @param {string} text */
  const normal = (text) => text.toLowerCase().replaceAll("\ufe0f", "");

  /** @param {string} selector */
  const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

  const items = all("[data-item]").map((element) => ({
    element,
    symbols: normal(element.dataset.item ?? "").split(" "),
    text: normal(`${element.dataset.words ?? ""} ${element.textContent}`),
  }));

  const apply = () => {
    const terms = normal(box.value).split(/\s+/).filter(Boolean);
    // Almost every text has a `-` or a `*` in it, so a symbol finds only its own tables.
    const tests = terms.map((term) => {
      const isSymbol = !/[a-z]/.test(term) && items.some((item) => item.symbols.includes(term));
      return (/** @type {typeof items[0]} */ item) => (isSymbol ? item.symbols : item.text).includes(term);
    });
    const wantsNotable = onlyNotable instanceof HTMLInputElement && onlyNotable.checked;
    for (const item of items) {
      const isNotable = "notable" in item.element.dataset;
      item.element.hidden = (wantsNotable && !isNotable) || !tests.every((test) => test(item));
    }
    const isFiltering = wantsNotable || terms.length > 0;
    for (const group of all("[data-group]")) {
      group.hidden = isFiltering && !group.querySelector("[data-item]:not([hidden])");
    }
    for (const link of all(".contents a")) {
      const id = decodeURIComponent(link.getAttribute("href") ?? "").slice(1);
      link.hidden = Boolean(document.getElementById(id)?.hidden);
    }
    for (const notice of all("#no-match")) {
      notice.hidden = !isFiltering || items.some((item) => !item.element.hidden);
    }
  };

  box.addEventListener("input", apply);
  onlyNotable?.addEventListener("change", apply);

  // Sent by a link to something that the filter hides.
  document.addEventListener("unfilter", () => {
    box.value = "";
    if (onlyNotable instanceof HTMLInputElement) onlyNotable.checked = false;
    apply();
  });

  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && event.target !== box && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      box.focus();
      box.select();
    }
  });

  // The key may wrap, and whatever sticks below the toolbar must know its height.
  new ResizeObserver(([{ target }]) => {
    document.documentElement.style.setProperty("--toolbar", `${target.clientHeight}px`);
  }).observe(box.parentElement ?? box);

  // On going back, the browser refills the box.
  window.addEventListener("pageshow", apply);
})();
