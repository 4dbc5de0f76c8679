// The build copies wasm_exec.js from the Go toolchain. It defines the global Go.
export {};
