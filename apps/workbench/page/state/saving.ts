let isSaving = false;

/** Passes over a save that is asked for while one is under way, which would be refused as out of date. */
export async function unlessSaving(save: () => Promise<unknown>): Promise<void> {
  if (isSaving) return;
  isSaving = true;
  try {
    await save();
  } finally {
    isSaving = false;
  }
}
