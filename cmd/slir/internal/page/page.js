"use strict";
const columns = [...document.querySelectorAll("section:not(.idle)")];

// Each name becomes a span. In the IR it is a value, a global or a label; elsewhere, any word.
// Its key is the name in the source, which %sum.2 and sum_2 share.
function markNames(column) {
  const isIR = column.classList.contains("pass");
  const pattern = isIR ? /([%@^][\w.$]+)/ : /([%@]?[A-Za-z_][\w$]*(?:\.\d+)?|%\d+)/;
  let scope = "";
  for (const line of column.querySelectorAll("pre div:not(.file)")) {
    const parts = line.textContent.split(pattern);
    if (isIR && parts[0] === "func ") scope = parts[1];
    line.replaceChildren(...parts.map((part, i) => {
      if (i % 2 === 0) return part;
      const span = document.createElement("span");
      span.textContent = part;
      if (/^[%@^]/.test(part)) span.className = "value";
      // A number means something only in its own function, or in its own output.
      span.dataset.key = /^(%\d|\^)/.test(part) ? (isIR ? scope : "output") + part
        : part.replace(/^[%@]/, "").replace(isIR || !column.matches(".source") ? /[._]\d+$/ : /$/, "");
      return span;
    }));
  }
}

function clear() {
  for (const e of document.querySelectorAll(".selected, .hit")) e.classList.remove("selected", "hit");
}

// select highlights whatever has the same attribute as the target, and scrolls it into view.
function select(target, attribute) {
  const again = target.classList.contains("selected");
  clear();
  if (again) return;
  const selector = `[${attribute}="${CSS.escape(target.getAttribute(attribute))}"]`;
  for (const column of columns) {
    const found = column.querySelectorAll(selector);
    for (const e of found) e.classList.add("selected");
    if (found.length === 0) continue;
    column.classList.add("hit");
    const pre = column.querySelector("pre"), top = found[0].offsetTop - pre.scrollTop;
    if (!column.contains(target) && (top < 0 || top > pre.clientHeight - 40)) pre.scrollTop += top - pre.clientHeight / 3;
  }
}

function activate(target) {
  const title = target.closest("section:not(.idle) h2"), name = target.closest("[data-key]"), line = target.closest("[data-at]");
  // A word of the source that no pass knows, such as a keyword, stands for its line.
  const known = name && (!line || document.querySelector(`.pass [data-key="${CSS.escape(name.dataset.key)}"]`));
  if (title) title.parentElement.classList.toggle("folded");
  else if (known) select(name, "data-key");
  else if (line) select(line, "data-at");
}

columns.forEach(markNames);
document.addEventListener("click", e => getSelection().isCollapsed && activate(e.target));
document.addEventListener("keydown", e => {
  if (e.key === "Escape") clear();
  if (e.key === "Enter") activate(e.target);
});
