// What the map and a drive's chart share. Users' words go in as text, never as markup.

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function offer(select, pairs, chosen) {
  select.replaceChildren(...pairs.map(([value, words]) => new Option(words[0].toUpperCase() + words.slice(1), value)));
  select.value = chosen;
}

// A response, or an error in words for the user. Parameters that are empty are left out.
export async function ask(url, query, signal) {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  let response;
  try {
    response = await fetch(`${url}?${new URLSearchParams(given)}`, { signal });
  } catch (error) {
    throw signal?.aborted ? error : new Error("Check the connection, and load the page again.");
  }
  if (response.redirected) throw new Error("You are signed out. Load the page again.");
  if (response.status === 404) throw new Error("The case has changed. Load the page again.");
  if (!response.ok) throw new Error("Load the page again. If that does not help, tell whoever runs the desk.");
  return response;
}
