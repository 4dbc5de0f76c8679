// Calls into Go: settings cross as JSON, numbers and files as bytes. Its counterpart is wasm/convert.go.

/** @typedef {(name: string, request: string, attachments: Uint8Array[]) => string | undefined} GoCall */

/**
 * @param {GoCall} goCall
 * @param {string} name
 * @param {unknown} request
 * @returns {{ reply: { value?: any, error?: object }, transfer: ArrayBuffer[] }}
 * @throws If the Go program has ended.
 */
export function callGo(goCall, name, request) {
  /** @type {Uint8Array<ArrayBuffer>[]} */
  const attachments = [];
  const text = JSON.stringify(request, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    const bytes = new Uint8Array(/** @type {ArrayBuffer} */ (value.buffer), value.byteOffset, value.byteLength);
    return { $attached: [attachments.push(bytes) - 1] };
  });
  const answer = goCall(name, text, attachments);
  if (answer === undefined) throw new Error("the Go program ended");

  /** @type {ArrayBuffer[]} */
  const transfer = [];
  const reply = JSON.parse(answer, (_, value) => {
    if (!Array.isArray(value?.$attached)) return value;
    const bytes = join(value.$attached.map((/** @type {number} */ index) => attachments[index]));
    transfer.push(bytes.buffer);
    return value.floats ? new Float64Array(bytes.buffer) : bytes;
  });
  // Go holds the array until its next collection; that need not hold the data too.
  attachments.length = 0;
  return { reply, transfer };
}

/** @param {Uint8Array<ArrayBuffer>[]} pieces */
function join(pieces) {
  if (pieces.length === 1) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
