// One request, with a limit on the wait for its whole answer. A status of 0 means none came.

import { user } from "./device.js";

export async function ask(url, { patience, headers, ...options }) {
  if (!navigator.onLine) return { status: 0 };
  const waiting = new AbortController();
  const timer = setTimeout(() => waiting.abort(), patience);
  const own = {
    "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "",
    "X-Windrow-Outbox": "background",
    "X-Windrow-User": user,
  };
  try {
    const response = await fetch(url, { ...options, headers: { ...own, ...headers }, signal: waiting.signal });
    const text = await response.text();
    const isJson = response.headers.get("Content-Type")?.startsWith("application/json");
    const json = isJson ? JSON.parse(text) : undefined;
    return { status: response.status, headers: response.headers, text, json };
  } catch {
    return { status: 0 };
  } finally {
    clearTimeout(timer);
  }
}

export function parsed(html) {
  return new DOMParser().parseFromString(html, "text/html");
}
