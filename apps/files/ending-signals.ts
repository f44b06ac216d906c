export const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** Under npx or a script, one Ctrl-C arrives twice: from the terminal, and passed on by the parent. */
const ECHO_MS = 300;

/**
 * Runs `work`. If a signal comes meanwhile, the process ends after `cleanUp`; a second signal ends it at once.
 * A worker thread gets no signals, so its main thread must clean up for it.
 */
export async function withSignalCleanUp<T>(cleanUp: () => void | Promise<void>, work: () => Promise<T>): Promise<T> {
  let ending: Promise<void> | undefined;
  const stopListening = (): void => {
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  };
  const end = async (signal: NodeJS.Signals): Promise<void> => {
    stopListening();
    try {
      await cleanUp();
    } finally {
      // Dying of the signal, not exiting, is what makes a shell stop the loop around us.
      process.kill(process.pid, signal);
    }
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    ending = end(signal);
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);
  try {
    return await work();
  } finally {
    stopListening();
    // The clean-up may be what ended the work, and the caller must not carry on.
    await ending;
  }
}

/** Runs `work` for which a signal is the ordinary way to stop: it only aborts `stop`. A second one ends the process. */
export async function withStopSignal<T>(work: (stop: AbortSignal) => Promise<T>): Promise<T> {
  const stopping = new AbortController();
  const stopListening = (): void => {
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
  };
  const onSignal = (): void => {
    setTimeout(stopListening, ECHO_MS);
    stopping.abort();
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);
  try {
    return await work(stopping.signal);
  } finally {
    if (!stopping.signal.aborted) stopListening();
  }
}
