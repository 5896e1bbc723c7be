// A table whose headings sort and whose cells can be buttons. Text reaches only textContent.

function cell(tag, words, onclick) {
  const element = document.createElement(tag);
  const holder = onclick ? element.appendChild(document.createElement("button")) : element;
  Object.assign(holder, { textContent: words }, onclick && { type: "button", onclick });
  return element;
}

export default function ({ parentElement, data, setTriggerValue }) {
  const table = parentElement.querySelector("table"), shown = JSON.stringify(data);
  // Rebuilding it for nothing would take a button from under the pointer.
  if (table.shown === shown) return;
  Object.assign(table, { shown, ariaLabel: data.name });
  table.tHead.rows[0].replaceChildren(...data.columns.map(({ title, is_sortable }) => {
    const heading = cell("th", title, is_sortable && (() => setTriggerValue("sort", title)));
    heading.scope = "col";
    if (title === data.sorted_by) heading.ariaSort = data.is_reversed ? "descending" : "ascending";
    return heading;
  }));
  table.tBodies[0].replaceChildren(...data.rows.map((cells) => {
    const row = document.createElement("tr");
    row.append(...cells.map(({ words, style, hint, action }) =>
      Object.assign(cell("td", words, action && (() => setTriggerValue("action", action))), { className: style, title: hint })));
    return row;
  }));
}
