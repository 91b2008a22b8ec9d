// Requests that follow typing or dragging, where only the latest matters.

/** `act`, one call at a time. Of the calls made meanwhile, only the last is carried out. All resolve when none is left. */
export function latestOnly(act) {
  let [wanted, going] = [null, null];
  const carryOut = async () => {
    try {
      while (wanted) {
        const values = wanted;
        wanted = null;
        await act(...values);
      }
    } finally {
      going = null;
    }
  };
  return (...values) => {
    wanted = values;
    return (going ??= carryOut());
  };
}
