// Draws the significance maps from the data in #map-data. Names reach the page as text nodes only.
"use strict";
(() => {
  const data = JSON.parse(document.getElementById("map-data").textContent);
  const [methodBox, featuresBox, nullBox] = ["method", "features", "null"].map((name) =>
    document.getElementById("map-" + name));
  const holder = document.getElementById("map-tables");
  const tip = document.getElementById("map-tip");
  // In the order of `State` in maps.py.
  const CLASSES = ["not-asked", "pending", "failed", "too-short", "not-significant", "significant"];
  const WORDS = ["Not in the grid", "Pending", "Failed", "Too short to score", "Not significant",
    "Significant"];
  const SCORED = 4, SIGNIFICANT = 5;
  let shown = [];

  const add = (parent, tag, text = "", className = "") => {
    const element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    if (className) element.className = className;
    return element;
  };
  const unique = (values) => [...new Set(values)];
  const state = (map, index) => Number(map.states[index]);
  const pValue = (scaled) => (scaled < 1 ? "< 0.0001" : "= " + (scaled / 10000).toFixed(4));

  // Refill a selector with [value, label] pairs, keeping its choice where that still exists.
  function offer(box, choices, fallback) {
    const values = choices.map(([value]) => String(value));
    const chosen = values.includes(box.value) ? box.value : String(fallback ?? values[0]);
    box.replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
    box.value = chosen;
  }

  // The first time, the boxes are empty, and open on a map that has something to show.
  function choose() {
    const opening = data.maps[data.opening];
    const labels = unique(data.maps.map((map) => map.label));
    offer(methodBox, labels.map((label) => [label, label]), opening.label);
    let maps = data.maps.filter((map) => map.label === methodBox.value);
    const features = unique(maps.map((map) => map.features));
    offer(featuresBox, features.map((f) => [f, f || "all"]),
      features.includes(opening.features) ? opening.features : features.at(-1));
    maps = maps.filter((map) => map.features === Number(featuresBox.value));
    const views = maps.map((map) => [map]).concat(maps.slice(1).map((map) => [map, maps[0]]));
    const names = views.map((view) => view.map((map) => map.null).join(" against "));
    offer(nullBox, names.map((name) => [name, name]));
    return { view: views[names.indexOf(nullBox.value)], nulls: maps };
  }

  function paint(cell, [map, other], index, wide) {
    const states = other ? [state(map, index), state(other, index)] : [state(map, index)];
    const lowest = Math.min(...states);
    cell.className = CLASSES[lowest];
    if (other && lowest >= SCORED) {
      const [first, second] = states.map((value) => value === SIGNIFICANT);
      if (first || second) cell.className = !second ? "only-first" : !first ? "only-second" : "both";
    } else if (lowest === SIGNIFICANT) {
      const mcc = map.mcc[index] / 100;
      cell.style.background = data.colours[Math.round(mcc - 50)];
      if (mcc > 77) cell.style.color = "white";
      if (wide) cell.textContent = Math.round(mcc);
    }
    if (map.held_back[index] === 1) cell.classList.add("held-back");
    if (map.tiny[index] === "1") cell.classList.add("tiny");
  }

  function drawGroup(group, view) {
    const settings = view[0].settings;
    const wide = settings.length <= 18;
    add(holder, "h3", group.heading);
    const table = add(add(holder, "div", "", "scroll"), "table", "", wide ? "map wide" : "map");
    const head = add(table, "thead");
    const opens = (column) => column === 0 || settings[column - 1][0] !== settings[column][0];
    if (view[0].tokens) {
      const row = add(head, "tr");
      add(row, "th", "n", "corner");
      for (const n of unique(settings.map(([n]) => n))) {
        add(row, "th", n, "opens").colSpan = settings.filter(([other]) => other === n).length;
      }
    }
    const lengths = add(head, "tr", "", "lengths");
    add(lengths, "th", "unit length ℓ", "corner");
    settings.forEach(([, length], column) =>
      add(add(lengths, "th", "", opens(column) ? "opens" : ""), "span", length));
    const body = add(table, "tbody");
    for (const pair of group.rows) {
      const row = add(body, "tr");
      const { name, books, number } = data.pairs[pair];
      const link = add(add(row, "th"), "a");
      link.href = "#pair-" + number;
      link.title = name + ": " + books;
      add(link, "b", name);
      add(link, "span", " " + books);
      settings.forEach((_, column) => {
        const cell = add(row, "td");
        cell.dataset.index = pair * settings.length + column;
        paint(cell, view, pair * settings.length + column, wide);
        if (opens(column)) cell.classList.add("opens");
      });
    }
  }

  function draw() {
    const { view, nulls } = choose();
    shown = [view[0], ...nulls.filter((map) => map !== view[0])];
    holder.replaceChildren();
    data.groups.forEach((group) => drawGroup(group, view));
    document.getElementById("key-single").hidden = view.length > 1;
    document.getElementById("key-compared").hidden = view.length < 2;
    document.getElementById("key-not-asked").hidden = !holder.querySelector(".not-asked");
    view.forEach((map, place) => {
      document.getElementById("key-null-" + place).textContent = map.null;
    });
  }

  function describe(index) {
    const [map] = shown;
    const pair = data.pairs[Math.floor(index / map.settings.length)];
    const [n, length] = map.settings[index % map.settings.length];
    tip.replaceChildren();
    add(tip, "b", pair.name);
    add(tip, "div", pair.books, "muted");
    add(tip, "div", (n ? `n = ${n}, ` : "") + `ℓ = ${length}` +
      (map.features ? `, f = ${map.features}` : ""));
    const scored = shown.find((each) => state(each, index) >= SCORED);
    if (scored) {
      const sd = scored.mcc_sd[index] < 0 ? "" : " ± " + (scored.mcc_sd[index] / 10).toFixed(1);
      add(tip, "div", `MCC ${(Math.round(scored.mcc[index] / 10) / 10).toFixed(1)}${sd}, ` +
        `${scored.m[index].toLocaleString("en")} labelled units a batch`);
      add(tip, "div", `Smaller cluster: ${(scored.smaller_cluster[index] / 10).toFixed(1)}%` +
        (scored.tiny[index] === "1" ? ", which is tiny" : ""));
    }
    for (const each of shown) {
      const line = add(tip, "div", "", "verdict");
      add(line, "b", `${each.null}: ${WORDS[state(each, index)].toLowerCase()}`);
      if (state(each, index) < SCORED) continue;
      add(line, "div", `p ${pValue(each.p[index])}, corrected p ${pValue(each.p_corrected[index])}`);
      if (each.held_back[index] === 1) {
        add(line, "div", "Held back: chance matches this commingling too easily.", "muted");
      }
      if (state(each, index) === SCORED && each.p_corrected[index] / 10000 < data.alpha) {
        add(line, "div", `The interval of p reaches ${data.alpha}.`, "muted");
      }
    }
  }

  function point(event) {
    const cell = event.target.closest("td");
    tip.hidden = !cell;
    if (!cell) return;
    describe(Number(cell.dataset.index));
    const box = cell.getBoundingClientRect();
    const fits = box.right + 8 + tip.offsetWidth < document.documentElement.clientWidth;
    tip.style.left = Math.max(4, fits ? box.right + 8 : box.left - 8 - tip.offsetWidth) + "px";
    tip.style.top = Math.max(4, Math.min(box.bottom + 4, innerHeight - tip.offsetHeight - 4)) + "px";
  }

  holder.addEventListener("mouseover", point);
  holder.addEventListener("click", point);
  holder.addEventListener("mouseleave", () => { tip.hidden = true; });
  for (const box of [methodBox, featuresBox, nullBox]) box.addEventListener("change", draw);
  if (data.maps.length) draw();
})();
