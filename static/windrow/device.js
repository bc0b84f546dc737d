// What is stored on the device: entries in IndexedDB, and kept pages in a cache.

export const PAGES = "windrow-pages";
export const user = document.body.dataset.user;

function request(mode, action) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("windrow", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("outbox", { keyPath: "id" });
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("outbox", mode, { durability: "strict" });
      const asked = action(transaction.objectStore("outbox"));
      transaction.oncomplete = () => resolve(asked.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

export const keep = (entry) => request("readwrite", (store) => store.put(entry));
export const forget = (id) => request("readwrite", (store) => store.delete(id));

export async function entries() {
  const all = await request("readonly", (store) => store.getAll()).catch(() => []);
  return all.filter((entry) => entry.user === user).sort((a, b) => a.at - b.at);
}

export function keptUnits() {
  return JSON.parse(localStorage.getItem("kept") ?? "{}");
}

export async function clearPages() {
  localStorage.clear();
  await globalThis.caches?.delete(PAGES);
}
