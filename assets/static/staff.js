// What every staff page adds to htmx. The pages work without it.
"use strict";

document.addEventListener("htmx:configRequest", (event) => {
  event.detail.headers["X-CSRF-Token"] = document.querySelector("[data-token]").dataset.token;
});

// A failed request leaves the page as it is, and says why. If a dialog is open the message goes inside it, since the rest of the page is inert.
function toast(message, tone = "error", actions = {}) {
  document.querySelector(".toast")?.remove();
  const notice = Object.assign(document.createElement("div"), { className: `notice ${tone} toast`, role: "alert" });
  notice.append(message);
  for (const [label, act] of Object.entries({ ...actions, Dismiss: null })) {
    const button = Object.assign(document.createElement("button"), { className: "button small", type: "button", textContent: label });
    button.addEventListener("click", () => {
      notice.remove();
      act?.();
    });
    notice.append(button);
  }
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

document.querySelector('.stale, [aria-invalid="true"]')?.focus();
