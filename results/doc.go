// Package results keeps a sweep's run directory, whose format docs/results.md
// describes.
//
// To read a run, [Open] it and scan a [Table]. To follow one, call [ReadStatus].
//
// To write one, [Create] a [Store], ask it for the work that is missing, commit
// each [Batch] that an [Encoder] made, and finish. Three rules order the writes:
//
//   - A replicate counts as done only once the journal that holds it is synced.
//   - Every other file is written aside, synced and then renamed into place.
//   - The manifest says where the truth is: in the tables if the run is
//     complete, and otherwise in the journal. It is replaced only after the
//     place it will name is on disk.
package results
