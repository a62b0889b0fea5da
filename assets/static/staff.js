// What every staff page adds to htmx. The pages work without it.
"use strict";

document.addEventListener("htmx:configRequest", (event) => {
  event.detail.headers["X-CSRF-Token"] = document.querySelector("[data-token]").dataset.token;
});

// A failed request leaves the page as it is, and says why. Inside an open dialog, or it could not be reached.
function toast(message) {
  document.querySelector(".toast")?.remove();
  const notice = Object.assign(document.createElement("div"), { className: "notice error toast", role: "alert" });
  const dismiss = Object.assign(document.createElement("button"), { className: "button small", type: "button", textContent: "Dismiss" });
  dismiss.addEventListener("click", () => notice.remove());
  notice.append(message, dismiss);
  (document.querySelector("dialog[open]") ?? document.querySelector("main")).append(notice);
}

document.addEventListener("htmx:responseError", (event) => {
  const page = new DOMParser().parseFromString(event.detail.xhr.responseText, "text/html");
  toast(page.querySelector(".notice")?.textContent ?? "That did not work. Please try again.");
});
document.addEventListener("htmx:sendError", () => toast("The server could not be reached. Check your connection, then try again."));
document.addEventListener("htmx:afterRequest", (event) => {
  if (event.detail.successful && event.detail.requestConfig.verb !== "get") document.querySelector(".toast")?.remove();
});

// On a phone the navigation scrolls sideways.
const current = document.querySelector(".staff-nav [aria-current]");
if (current) current.parentElement.scrollLeft = current.offsetLeft - 96;

document.querySelector('[aria-invalid="true"]')?.focus();
