package cluster

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/ecosweep/ecosweep/internal/wording"
)

// protocol is raised whenever a message changes. The envelope, announcement's
// first fields and farewell never do, so that a mismatch can be reported.
const protocol = 1

// Subjects hold only these constants and numbers, never users' text.
const (
	subjectSweeps = "ecosweep.sweeps" // announcements, to every worker
	subjectHello  = "ecosweep.hello"  // a new worker asks for announcements
	prefixInbound = "ecosweep.to."    // + sweep + "." + verb: to one coordinator
	prefixJobs    = "ecosweep.jobs."  // + queue
	prefixStream  = "ECOSWEEP_"       // + queue
	consumerName  = "workers"
	workerInbox   = nats.InboxPrefix + "ecosweep-worker"
)

// What can be sent to a coordinator, and its reply.
const (
	verbPing      = "ping"      // nothing → nothing
	verbDefine    = "define"    // offset → that part of the definition
	verbHeartbeat = "heartbeat" // heartbeat → orders
	verbClaim     = "claim"     // claim → grant
	verbResult    = "result"    // chunk → whether to go on
	verbRelease   = "release"   // release → nothing
	verbFarewell  = "farewell"  // farewell → nothing
)

// Limits on what is read from the network.
const (
	maxControl    = 256 << 10 // a JSON message
	maxChunk      = 1 << 20   // a job, or a part of a result or definition
	maxDefinition = 256 << 20
	maxText       = 2000 // a reason given by a peer
	// MaxSlots is the most slots that one process may have.
	MaxSlots = 10_000
	// headroom is kept free in a message for its envelope and header.
	headroom = 128
)

// An id names a sweep or a worker. It is new each time either starts.
type id uint64

func newID() id {
	var b [8]byte
	rand.Read(b[:])
	return id(binary.LittleEndian.Uint64(b[:]))
}

func (i id) String() string { return fmt.Sprintf("%016x", uint64(i)) }

func (i id) subject(verb string) string { return prefixInbound + i.String() + "." + verb }

// queue names one generation of a sweep's work queue.
func (i id) queue(generation int) string { return i.String() + "_" + strconv.Itoa(generation) }

// An announcement is repeated at every heartbeat while a sweep runs.
type announcement struct {
	Protocol int
	Sweep    id
	Name     string
	Ended    bool

	Generation int // of the queue
	Lease      time.Duration
	Size       int // of the definition
	Digest     []byte
}

// A definition is the part of a Sweep that workers need.
type definition struct {
	Source              []byte
	Seed                int64
	CommonRandomNumbers bool
	SeriesEvery         float64
	// Batched says that the model may gain from running replicates together.
	// Each worker finds that out for itself.
	Batched bool `json:"-"`
}

// A heartbeat joins a sweep, and renews the leases on Jobs.
type heartbeat struct {
	Worker      id
	Name        string
	Slots, Free int
	Jobs        []uint64
	// Version and Fingerprint must equal the coordinator's.
	Version, Fingerprint string
	Batched              bool
}

type orders struct {
	Refusal string
	// Drop lists jobs that are no longer wanted.
	Drop []uint64
}

type claim struct {
	Worker id
	Job    uint64
}

type verdict int

const (
	verdictDrop verdict = iota // the job is done or taken
	verdictPass                // leave it to another worker
	verdictRun
)

type grant struct {
	Verdict verdict
	// Isolate asks for a child process.
	Isolate bool
	// Budget is the time after which to answer with what is done.
	Budget time.Duration
}

// A release gives a job back with nothing done.
type release struct {
	claim
	// Crash is how the job's child process died, if it did.
	Crash string
}

// A farewell gives back all of a worker's jobs.
type farewell struct {
	Worker id
	Name   string
	// Reason is why it cannot serve this sweep, or empty if it is just leaving.
	Reason string
	// Broken says that the model itself failed to run.
	Broken bool
}

// A chunkHeader precedes each part of a result.
type chunkHeader struct {
	Worker        id
	Job           uint64
	Offset, Total uint32
	Busy          time.Duration
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// seal appends the checksum that ends every message.
func seal(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(body, crc32.Checksum(body, castagnoli))
}

// unseal checks a message's size and checksum, and returns its body.
func unseal(data []byte, limit int) ([]byte, error) {
	n := len(data) - crc32.Size
	switch {
	case len(data) > limit:
		return nil, fmt.Errorf("a message of %d bytes passes the limit of %d", len(data), limit)
	case n < 0 || binary.LittleEndian.Uint32(data[n:]) != crc32.Checksum(data[:n], castagnoli):
		return nil, errors.New("a message has the wrong checksum")
	}
	return data[:n], nil
}

// pack encodes one of this file's messages.
func pack(message any) []byte {
	body, err := json.Marshal(message)
	if err != nil {
		panic(err) // They hold nothing that JSON cannot.
	}
	return seal(body)
}

func unpack(data []byte, message any) error {
	body, err := unseal(data, maxControl)
	if err != nil {
		return err
	}
	return json.Unmarshal(body, message)
}

// chunkSize is how much content fits in one message on this connection.
func chunkSize(nc *nats.Conn) int {
	return max(headroom, min(int(nc.MaxPayload()), maxChunk)-headroom)
}

// printable makes a peer's text safe for a terminal, and cuts it to limit bytes.
func printable(s string, limit int) string {
	if len(s) > limit {
		s = strings.ToValidUTF8(s[:limit], "") + "…"
	}
	return wording.Printable(s)
}
