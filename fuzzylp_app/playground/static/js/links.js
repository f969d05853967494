// The user's texts in the fragment of an address, which a browser sends to no server.

const FORMAT = "deflate-raw";
const MAX_LINK_CHARACTERS = 100_000;
const MAX_TEXT_BYTES = 4 * 2 ** 20;

export function base64(bytes) {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** Null if the link would be too long to pass on. */
export async function packed(fields) {
  const stream = new Blob([JSON.stringify(fields)]).stream();
  const bytes = await new Response(stream.pipeThrough(new CompressionStream(FORMAT))).arrayBuffer();
  const text = base64(new Uint8Array(bytes)).replaceAll("+", "-").replaceAll("/", "_");
  return text.length > MAX_LINK_CHARACTERS ? null : text.replaceAll("=", "");
}

/** The fields that have the type which they have in `blank`; null if the link is damaged. */
export async function unpacked(text, blank) {
  try {
    const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
    const stream = new Blob([Uint8Array.from(binary, (each) => each.charCodeAt(0))]).stream();
    const reader = stream.pipeThrough(new DecompressionStream(FORMAT)).getReader();
    const chunks = [];
    for (let size = 0, read; !(read = await reader.read()).done; chunks.push(read.value)) {
      if ((size += read.value.length) > MAX_TEXT_BYTES) return null;
    }
    const pairs = Object.entries(JSON.parse(await new Blob(chunks).text()));
    return Object.fromEntries(pairs.filter(([name, value]) => typeof value === typeof blank[name]));
  } catch {
    return null;
  }
}
