const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs `work`. If a signal comes meanwhile, the process ends after `cleanUp`; a second signal ends it at once. */
export async function withSignalCleanUp<T>(cleanUp: () => void | Promise<void>, work: () => Promise<T>): Promise<T> {
  const stopListening = (): void => {
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  };
  const onSignal = async (signal: NodeJS.Signals): Promise<void> => {
    stopListening();
    try {
      await cleanUp();
    } finally {
      // Dying of the signal, not exiting, is what makes a shell stop the loop around us.
      process.kill(process.pid, signal);
    }
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);
  try {
    return await work();
  } finally {
    stopListening();
  }
}
