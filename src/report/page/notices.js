// How an analysis ended, and what went wrong in drawing it.
const Notices = (() => {
  const { html } = Dom;

  const badge = (status) => html("span", { class: `status ${status}` }, status);

  function of({ status, reason, warnings }, prefix = "") {
    const notice = (kind, lead, text) =>
      html("p", { class: `notice ${kind}` }, html("strong", {}, prefix, lead), " ", text);
    return [
      status !== "finished" && notice("stopped", "Stopped early.", reason),
      warnings.map((warning) => notice("warning", "Warning.", warning)),
    ];
  }

  /** A fault in `build` is reported, and must not hide the rest of the page. */
  function guarded(build, fallback = () => null) {
    try {
      return build();
    } catch (error) {
      reportError(error);
      return fallback();
    }
  }

  return { badge, of, guarded };
})();
