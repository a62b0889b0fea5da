// Turns the search box into a combobox that suggests titles and authors.
"use strict";

(() => {
  const input = document.getElementById("q");
  const list = document.getElementById("suggestions");
  if (!input || !list) return;

  const pause = 150; // milliseconds without typing before asking
  const form = input.form;
  let active = -1;
  let timer;
  let request;

  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  input.setAttribute("aria-expanded", "false");

  function activate(index) {
    active = index;
    [...list.children].forEach((option, i) => option.setAttribute("aria-selected", i === index));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[index].id);
  }

  function show(open) {
    list.hidden = !open;
    input.setAttribute("aria-expanded", open);
    activate(-1);
  }

  function cancel() {
    clearTimeout(timer);
    request?.abort();
  }

  function close() {
    cancel();
    show(false);
  }

  async function load() {
    request = new AbortController();
    const query = new URLSearchParams({ q: input.value.slice(0, 100), library: form.elements.library?.value ?? "" });
    try {
      const response = await fetch("/search/suggestions?" + query, { signal: request.signal });
      list.innerHTML = response.ok ? await response.text() : "";
      show(list.children.length > 0);
    } catch {
      // Overtaken by more typing, or offline: the box still searches.
    }
  }

  function choose(option) {
    input.value = option.dataset.text;
    form.elements.class.value = option.dataset.class;
    form.requestSubmit();
  }

  input.addEventListener("input", () => {
    cancel();
    activate(-1);
    if (input.value.trim().length < 2) show(false);
    else timer = setTimeout(load, pause);
  });

  input.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && list.hidden) {
      cancel();
      load();
    } else if (step) {
      // The text itself is a stop between the last option and the first.
      const stops = list.children.length + 1;
      activate(((active + 1 + step + stops) % stops) - 1);
    } else if (event.key === "Enter" && active >= 0) {
      choose(list.children[active]);
    } else if (event.key === "Escape" && !list.hidden) {
      close();
    } else {
      return;
    }
    event.preventDefault();
  });

  input.addEventListener("blur", close);
  form.addEventListener("submit", close);
  list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the box
  list.addEventListener("click", (event) => {
    const option = event.target.closest("[role=option]");
    if (option) choose(option);
  });
})();
