/** Says that tests could not run here. The runner counts it, and CI takes it as a failure. */
export function skip(reason) {
  console.log(`SKIPPED: ${reason}`);
}
