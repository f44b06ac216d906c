export { MelismaError, type MelismaErrorCode } from "../src/error.js";
export {
  type AnalyzedPeriod,
  type AnalyzeOptions,
  analyze,
  PeriodAnalyzer,
} from "./voices/analysis/period-analyzer.js";
export { type TrainVoiceOptions, trainVoice, type VoiceRecording } from "./voices/train-voice.js";
