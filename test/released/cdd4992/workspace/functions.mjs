// A function takes its contexts, then its parameters. `this` reads the workspace's data.

export async function YEARS_OF_SERVICE(assignmentId, today) {
  const hired = await this.item("EMP_HIRE_DATE");
  if (!hired) throw new Error(`assignment ${assignmentId} has no hire date`);
  const years = today.year - Number(hired.slice(0, 4));
  return String(today).slice(5) < hired.slice(5, 10) ? years - 1 : years;
}
