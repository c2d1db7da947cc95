(() => {
  const byId = (id) => document.getElementById(id);
  const lists = JSON.parse(byId("excerpts").textContent);
  const panel = byId("reader"), body = byId("reader-text");
  let shown = null, opener = null;

  // Only textContent is set, so that nothing in a user's text is read as markup.
  function element(tag, className, text) {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  function line([number, text]) {
    const row = element("div", "line", ""), words = element("span", "quoted", legible(text));
    // The direction is that of the words, and not of their reference.
    row.append(element("bdi", "muted", number), words);
    row.dir = "auto";
    return row;
  }

  function show(list, at, from) {
    const excerpt = lists[list][at];
    if (!excerpt) return;
    const [other, start, stop] = excerpt.joins ?? [list, at, at + 1];
    const rows = lists[other].slice(start, stop).flatMap((each) => each.lines).map(line);
    body.replaceChildren();
    for (const row of rows) body.append(row);
    byId("reader-title").textContent = excerpt.title;
    byId("reader-note").textContent = legible(excerpt.note ?? "");
    panel.hidden = false;
    const edge = rows[excerpt.edge];
    edge?.classList.add("edge");
    body.scrollTop = edge ? edge.offsetTop - body.clientHeight / 2 : 0;

    const all = (selector) => [...document.querySelectorAll(selector)];
    for (const button of all("[data-read].shown")) button.classList.remove("shown");
    const buttons = all(`[data-at="${at}"]`).filter((button) => button.dataset.read === list);
    for (const button of buttons) button.classList.add("shown");
    const group = opener?.closest("table, [data-steps]");
    opener = from ?? buttons.find((button) => group?.contains(button)) ?? buttons[0] ?? opener;
    shown = { list, at };
  }

  function close() {
    panel.hidden = true;
    opener?.classList.remove("shown");
    opener?.focus();
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-read]");
    if (!button) return;
    show(button.dataset.read, Number(button.dataset.at), button);
    button.scrollIntoView({ block: "nearest" });
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !panel.hidden) return close();
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const button = event.target.closest("[data-read]");
    if (!step || event.altKey || !(button || panel.contains(event.target))) return;
    event.preventDefault();
    if (!button) return show(shown.list, shown.at + step);
    opener = button;
    show(button.dataset.read, Number(button.dataset.at) + step);
    opener.focus();
  });
  byId("previous").addEventListener("click", () => show(shown.list, shown.at - 1));
  byId("next").addEventListener("click", () => show(shown.list, shown.at + 1));
  byId("close").addEventListener("click", close);
})();
