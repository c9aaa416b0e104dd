// The page's elements, by their ids.

export const element = (id) => document.getElementById(id);

export function say(message, isError = false) {
  element("status").textContent = message;
  element("status").className = isError ? "error" : "";
}

export function offer(select, labels, chosen) {
  if ([...select.options].map((option) => option.text).join("\n") !== labels.join("\n")) {
    select.replaceChildren(...labels.map((label) => new Option(label)));
  }
  select.selectedIndex = chosen;
  select.hidden = labels.length < 2;
}
