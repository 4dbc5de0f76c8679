// The tensor of tests/frozen/sketches, which has rank 3 in every mode.

export function wave(index) {
  const phase = index.reduce((sum, at, k) => sum + ((k + 1) * at) / 3, 0);
  return Math.sin(phase) + 3 * index.reduce((decay, at) => decay / (1 + at / 9), 1);
}

export function npyHeader(shape) {
  const text = `\x93NUMPY\x01\x00\x76\x00${`{'descr': '<f8', 'fortran_order': False, 'shape': (${shape}), }`.padEnd(117)}\n`;
  return Buffer.from(text, "latin1");
}

/** As a .npy file. With `before`, it is the slice at those indices of the first modes. */
export function npyOfWaves(shape, before = []) {
  const header = npyHeader(shape);
  const file = new Uint8Array(header.length + 8 * shape.reduce((a, b) => a * b));
  file.set(header);
  const [values, index] = [new Float64Array(file.buffer, header.length), shape.map(() => 0)];
  for (let flat = 0; flat < values.length; flat++) {
    values[flat] = wave([...before, ...index]);
    for (let k = shape.length - 1; k >= 0 && ++index[k] === shape[k]; k--) index[k] = 0;
  }
  return file;
}
