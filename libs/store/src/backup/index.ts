export { backUp, type BackupSummary } from './back-up.ts';
export { checkBackup, restore } from './restore.ts';
