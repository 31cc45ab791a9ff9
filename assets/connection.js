// Dash gives up on a callback whose request is lost. Here it is sent again until the server is back.
(() => {
  const RETRY_MS = 2000;
  const SILENCE_MS = 15000;
  const LARGE_BODY = 100000; // an upload, which may rightly take longer
  const send = window.fetch;

  async function attempt(url, options) {
    const silence = new AbortController();
    const timer = options.body.length < LARGE_BODY && setTimeout(() => silence.abort(), SILENCE_MS);
    const response = await send(url, { ...options, signal: silence.signal }).catch(() => null);
    clearTimeout(timer);
    return response?.status >= 502 ? null : response; // a proxy's word that the server is away
  }

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return send(url, options);
    for (;;) {
      const response = await attempt(url, options);
      document.body.classList.toggle("is-offline", !response);
      if (response) return response;
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  };
})();
