export { MelismaError, type MelismaErrorCode } from "../src/error.js";
export { type TrainVoiceOptions, trainVoice, type VoiceRecording } from "./voices/train-voice.js";
