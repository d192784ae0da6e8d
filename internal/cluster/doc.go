// Package cluster moves replicates to workers and their results back. It is the
// only importer of NATS. A coordinator calls [Start] and [Cluster.Run]; a worker
// process calls [Work]. Local slots run the same loop as Work.
//
// The life of a job:
//
//  1. The coordinator reads tasks from its [Ledger], cuts them into jobs sized
//     by measured cost (backlog.go, sizing.go), and keeps about one job per slot
//     in a JetStream work queue (queue.go).
//  2. A worker hears the sweep announced, fetches its definition and is admitted
//     (member.go). A free slot pulls a job, claims it from the coordinator, and
//     only then acknowledges it to JetStream (slot.go).
//  3. The claim is a lease that the worker's heartbeats renew (schedule.go). If
//     it lapses the job is queued again, to run in a child process, so that a
//     replicate that kills its process is caught in the act (sandbox.go).
//  4. The slot sends the rows of as many replicates as fitted its time and size
//     budget. The coordinator checks them (inbound.go), keeps the first answer
//     to each job, and commits in groups (coordinate.go).
//
// The coordinator knows every job that is out, so the broker may lose or repeat
// any message, or its whole store.
package cluster
