package cluster

import (
	"encoding/binary"
	"errors"
	"runtime"
	"strings"

	"github.com/nats-io/nats.go"
)

// listen subscribes to what workers send, until stop is called.
func (r *run) listen() (stop func(), err error) {
	inbound, err := r.nc.Subscribe(r.id.subject("*"), r.handle)
	if err != nil {
		return nil, err
	}
	hello, err := r.nc.Subscribe(subjectHello, func(*nats.Msg) { signal(r.hello) })
	stop = func() {
		_ = inbound.Unsubscribe() // These fail only on a closed connection.
		_ = hello.Unsubscribe()
	}
	if err != nil {
		stop()
	}
	return stop, err
}

func (r *run) handle(m *nats.Msg) {
	// A reply goes out with the coordinator's rights, so only to an inbox.
	if !strings.HasPrefix(m.Reply, nats.InboxPrefix) {
		r.dropped(errors.New("a message has no inbox to reply to"))
		return
	}
	var err error
	switch s := r.scheduler; m.Subject[strings.LastIndexByte(m.Subject, '.')+1:] {
	case verbPing:
		_ = m.Respond(nil)
	case verbDefine:
		err = r.define(m)
	case verbHeartbeat:
		err = answer(m, s.heartbeat)
	case verbClaim:
		err = answer(m, s.claim)
	case verbRelease:
		err = answer(m, func(message release) bool { s.release(message); return true })
	case verbFarewell:
		err = answer(m, func(message farewell) bool { s.farewell(message); return true })
	case verbResult:
		err = r.result(m)
	default:
		err = errors.New("a message has an unknown subject")
	}
	if err != nil {
		r.dropped(err)
	}
	signal(r.wake)
}

// answer replies to a control message. If the reply is lost, the worker asks again.
func answer[Request, Reply any](m *nats.Msg, act func(Request) Reply) error {
	var request Request
	if err := unpack(m.Data, &request); err != nil {
		return err
	}
	_ = m.Respond(pack(act(request)))
	return nil
}

// dropped counts a bad message. A flood of them is logged ever more rarely.
func (r *run) dropped(why error) {
	if n := r.metrics.dropped.Add(1); n&(n-1) == 0 {
		r.log.Warn("dropped a message", "cause", why, "dropped", n)
	}
}

func (r *run) define(m *nats.Msg) error {
	var offset uint32
	if err := unpack(m.Data, &offset); err != nil {
		return err
	}
	rest := r.definition[min(int(offset), len(r.definition)):]
	_ = m.Respond(rest[:min(len(rest), chunkSize(r.nc))]) // The announced digest covers it.
	return nil
}

// decoders bounds the results being decoded at once.
var decoders = make(chan struct{}, runtime.NumCPU())

func (r *run) result(m *nats.Msg) error {
	body, err := unseal(m.Data, maxChunk)
	if err != nil {
		return err
	}
	var header chunkHeader
	n, err := binary.Decode(body, binary.LittleEndian, &header)
	if err != nil {
		return err
	}
	whole, wanted := r.scheduler.receive(header, body[n:])
	if whole == nil {
		_ = m.Respond(pack(wanted))
		return nil
	}
	go func() {
		decoders <- struct{}{}
		r.scheduler.deliver(header, whole)
		<-decoders
		_ = m.Respond(pack(false))
		signal(r.wake)
	}()
	return nil
}

// signal wakes whoever waits on a channel of capacity one.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
