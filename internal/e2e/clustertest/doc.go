// Package clustertest kills, freezes and restarts real coordinator, worker and
// NATS processes, and checks that the tables equal those of a clean local run.
// The test binary plays all three roles. For a long run:
//
//	go test ./internal/e2e/clustertest -run TestFaultMix -faults 200 -seed 1 -timeout 1h -v
package clustertest
