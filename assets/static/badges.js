// The badge pages' modal, and when their polling pauses. The pages work without it.
"use strict";

const modal = document.querySelector("dialog#modal");
let opener = null;
let edited = false;
let closedEditor = null; // one that was closed with changes, while the offer to carry on stands

const reachable = (selector) => [...document.querySelectorAll(`#modal :is(${selector})`)].filter((element) => element.checkVisibility());

document.addEventListener("htmx:afterSwap", (event) => {
  if (event.target.id !== "modal") return;
  if (modal && !modal.open) {
    // A link in a menu is hidden once the menu has closed, so the focus goes back to the menu's button.
    const link = event.detail.requestConfig.elt;
    const menu = link.closest("[popover]");
    opener = menu ? menu.previousElementSibling : link;
    edited = event.detail.requestConfig.verb === "post"; // a draft that has been brought back
    showModal();
  }
  const wanted = ["[data-focus]", '[aria-invalid="true"]', ".recipes[open] summary", "[data-first]", "input", ".dialog-foot a"];
  wanted.flatMap(reachable)[0]?.focus();
});

// An open dialog is an entry in the history, so that Back closes it and stays on the page.
function showModal() {
  if (!history.state?.modal) history.pushState({ modal: true }, "");
  modal.showModal();
}
addEventListener("popstate", () => history.state?.modal || modal?.close());

modal?.addEventListener("close", () => {
  if (history.state?.modal) history.back();
  const preview = modal.querySelector("#preview");
  if (preview) htmx.trigger(preview, "htmx:abort");
  const editor = modal.querySelector("#editor");
  modal.replaceChildren();
  opener?.focus();
  // Escape is easily pressed once too often, so the form is kept just as it was.
  if (editor && edited) {
    closedEditor = editor;
    offerToCarryOn(() => reopen(editor));
  }
});

function offerToCarryOn(carryOn) {
  toast("Your changes to the badge were not saved.", "warning", { "Carry on editing": carryOn });
}

// Leaving the page keeps the changes for as long as the tab is open, and the next badge page offers them.
addEventListener("pagehide", () => {
  const editor = document.getElementById("editor") ?? (document.querySelector(".toast.warning") && closedEditor);
  if (editor && edited) sessionStorage.setItem("badge-draft", new URLSearchParams(new FormData(editor)));
});
addEventListener("pageshow", ({ persisted }) => {
  const draft = sessionStorage.getItem("badge-draft");
  sessionStorage.removeItem("badge-draft");
  if (draft && !persisted) offerToCarryOn(() => restore(new URLSearchParams(draft)));
});

function restore(draft) {
  const values = Object.fromEntries([...draft.keys()].map((name) => [name, draft.getAll(name)]));
  edited = true;
  htmx.ajax("post", "/staff/badges", { target: "#modal", swap: "innerHTML", values: { ...values, do: "redraw" } });
}

function reopen(editor) {
  modal.replaceChildren(editor);
  edited = true;
  showModal();
  document.getElementById("name").focus();
  document.getElementById("rule").dispatchEvent(new Event("input")); // closing may have cut a preview short
}

// Choosing a recipe or rearranging the filter is an edit too, though nothing is typed.
const editorHolder = document.getElementById("modal"); // the dialog, or the page that stands in for it
editorHolder.addEventListener("input", () => (edited = true));
editorHolder.addEventListener("submit", () => (edited = true));
editorHolder.addEventListener("htmx:beforeRequest", ({ target }) => (edited ||= target.id !== "preview"));
// The answer to a save is a redirect.
editorHolder.addEventListener("htmx:beforeOnLoad", ({ detail }) => (edited &&= !detail.xhr.getResponseHeader("HX-Redirect")));

modal?.addEventListener("click", (event) => {
  if (!event.target.closest("[data-close]")) return;
  event.preventDefault();
  modal.close();
});

// A modal dialog keeps the page out of reach, but would let Tab wander off into the browser's own controls.
modal?.addEventListener("keydown", (event) => {
  if (event.key !== "Tab") return;
  const stops = reachable("a[href], button, input, select, textarea, summary").filter((element) => element.tabIndex >= 0);
  const [from, to] = event.shiftKey ? [stops[0], stops.at(-1)] : [stops.at(-1), stops[0]];
  if (document.activeElement !== from) return;
  event.preventDefault();
  to.focus();
});

// A redraw would close whatever is open, and a tab that nobody is looking at should let its session lapse.
const busy = () => document.hidden || document.querySelector("dialog[open], :popover-open, [data-poll] details[open]");

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.requestConfig?.elt.matches("[data-poll]") && busy()) detail.shouldSwap = false;
});

document.addEventListener("htmx:beforeRequest", (event) => {
  const source = event.detail.elt;
  if (source.matches("[data-poll]") && busy()) event.preventDefault();
  // A browser sends a number that it cannot read as an empty field, which would mean "not set".
  const unreadable = source.id === "editor" && reachable("input").find((input) => input.validity.badInput);
  if (unreadable) {
    event.preventDefault();
    unreadable.reportValidity();
  }
});

// A poll that fails leaves the last state on show. If the session or the badge has gone, the page is reloaded to say so.
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.body.addEventListener(failure, (event) => {
    if (!event.target.matches("[data-poll]")) return;
    event.stopPropagation();
    if ([401, 404].includes(event.detail.xhr.status) && !modal.open) location.reload();
  });
}

document.addEventListener("change", ({ target }) => {
  if (target.id === "parameter") document.getElementById("parameter-hint").textContent = target.selectedOptions[0].dataset.help;
  if (target.form?.id === "grid-controls") {
    sessionStorage.setItem("focus", target.id);
    target.form.submit();
  }
});
document.getElementById(sessionStorage.getItem("focus"))?.focus();
sessionStorage.removeItem("focus");
