/** Every output as a string, or the error's code, so that two ways of running can be compared whole. */
export function outcome(run) {
  try {
    return JSON.parse(JSON.stringify(run()));
  } catch (error) {
    if (typeof error.code !== "string") throw error;
    return error.code;
  }
}
