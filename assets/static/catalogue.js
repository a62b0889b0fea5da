// Small conveniences for the catalogue. Every page works without them.
"use strict";

// Calls act when a menu is changed with a pointer, or Enter is pressed on it. Arrow keys
// change a closed menu at every step, and must not carry a keyboard user off the page.
function onChoice(select, act) {
  let browsing = false;
  select.addEventListener("pointerdown", () => { browsing = false; });
  select.addEventListener("keydown", (event) => {
    browsing = event.key !== "Enter";
    if (!browsing && !select.selectedOptions[0].defaultSelected) {
      event.preventDefault();
      act();
    }
  });
  select.addEventListener("change", () => {
    if (browsing) select.form.classList.add("by-keyboard");
    else act();
  });
}

for (const select of document.querySelectorAll("[data-auto-submit] select")) {
  onChoice(select, () => select.form.requestSubmit());
}

// Choosing a library on the results page moves the search there, filters and all.
for (const select of document.querySelectorAll("select[data-moves-search]")) {
  onChoice(select, () => {
    const { q, class: field } = select.form.elements;
    const address = new URL(location.href);
    if (q.value !== q.defaultValue || field.value !== (address.searchParams.get("class") || "keyword")) {
      select.form.requestSubmit();
      return;
    }
    address.searchParams.set("library", select.value);
    address.searchParams.delete("location_group");
    address.searchParams.delete("page");
    location.assign(address);
  });
}

// After Back, a browser shows the choice that led away from the page, not the one that the page is about.
addEventListener("pageshow", (event) => {
  if (event.persisted || performance.getEntriesByType("navigation")[0]?.type === "back_forward") {
    for (const select of document.querySelectorAll("[data-auto-submit] select, select[data-moves-search]")) {
      for (const option of select.options) option.selected = option.defaultSelected;
    }
  }
});

// Where "Nearby on the shelf" is wider than the screen, it opens at the record's own place.
for (const own of document.querySelectorAll("#nearby [aria-current]")) {
  own.parentElement.scrollLeft = own.offsetLeft - (own.parentElement.clientWidth - own.offsetWidth) / 2;
}

// A cover service answers for an unknown title with an error or a single pixel. Either way the drawn cover stays.
for (const image of document.querySelectorAll(".cover img")) {
  const check = () => { if (image.naturalWidth <= 1) image.remove(); };
  image.addEventListener("load", check);
  image.addEventListener("error", check);
  if (image.complete && image.currentSrc) check();
}
