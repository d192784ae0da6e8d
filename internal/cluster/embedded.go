package cluster

import (
	"crypto/rand"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// embedded is a NATS server inside the coordinator. Its queues are in memory.
type embedded struct {
	*server.Server
	store string
	// password is the coordinator's own, and never leaves the process.
	password string
}

// workerPermissions lets a worker hear sweeps, pull jobs and talk to
// coordinators. It cannot publish jobs, announce sweeps or read results.
func workerPermissions() *server.Permissions {
	return &server.Permissions{
		Publish: &server.SubjectPermission{Allow: []string{
			subjectHello, prefixInbound + ">",
			"$JS.API.CONSUMER.INFO.*." + consumerName, "$JS.API.CONSUMER.MSG.NEXT.*." + consumerName, "$JS.ACK.>",
		}},
		Subscribe: &server.SubjectPermission{Allow: []string{subjectSweeps, workerInbox + ".>"}},
	}
}

// startEmbedded opens no port if listen is empty.
func startEmbedded(listen, accessPath string, log *slog.Logger) (*embedded, error) {
	e := &embedded{password: rand.Text()}
	o := &server.Options{
		ServerName: "ecosweep", DontListen: listen == "", NoSigs: true,
		JetStream: true, JetStreamMaxMemory: 1 << 30, JetStreamMaxStore: 1 << 20,
		Users: []*server.User{{
			Username: "coordinator", Password: e.password,
			AllowedConnectionTypes: map[string]struct{}{"IN_PROCESS": {}},
		}},
		// Generous, since a busy coordinator must not lock workers out.
		AuthTimeout: 30, TLSTimeout: 30,
	}
	if listen == "" {
		return e, e.start(o, log)
	}
	host, portText, err := net.SplitHostPort(listen)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil {
		return nil, diag.Errorf(diag.Pos{}, "--listen %s is not an address; write HOST:PORT, such as 0.0.0.0:4222", listen)
	}
	grant, err := loadOrCreateAccess(accessPath)
	if err != nil {
		return nil, err
	}
	o.Host, o.Port, o.TLSConfig = host, int(port), grant.serverTLS
	if port == 0 {
		o.Port = server.RANDOM_PORT
	}
	o.Users = append(o.Users, &server.User{Username: grant.User, Password: grant.Password, Permissions: workerPermissions()})
	if err := e.start(o, log); err != nil {
		return nil, err
	}
	if err := grant.publish(accessPath, host, e.Addr().(*net.TCPAddr).Port); err != nil {
		_ = e.close()
		return nil, err
	}
	log.Info("listening for workers", "address", grant.URL, "access", accessPath)
	return e, nil
}

func (e *embedded) start(o *server.Options, log *slog.Logger) (err error) {
	if e.store, err = os.MkdirTemp("", "ecosweep-nats-"); err != nil {
		return fmt.Errorf("cannot make a temporary folder: %w; set TMPDIR to a folder that you can write to", err)
	}
	// JetStream insists on a folder only while it starts. Removing it now
	// leaves nothing behind if the process is killed.
	defer os.RemoveAll(e.store)
	o.StoreDir = e.store
	if e.Server, err = server.NewServer(o); err != nil {
		return err
	}
	logger := &serverLog{log: log}
	e.SetLogger(logger, false, false)
	e.Start()
	if fatal := logger.fatal.Load(); fatal != nil {
		e.Shutdown()
		if o.DontListen {
			return fmt.Errorf("the embedded NATS server did not start: %s", *fatal)
		}
		return fmt.Errorf("cannot listen for workers (%s); give --listen a free port on one of this machine's addresses", *fatal)
	}
	return nil
}

func (e *embedded) route() route {
	return route{label: "this process", options: []nats.Option{
		nats.InProcessServer(e.Server), nats.UserInfo("coordinator", e.password), nats.Timeout(time.Minute),
	}}
}

func (e *embedded) close() error {
	if e.Server != nil {
		e.Shutdown()
		e.WaitForShutdown()
	}
	return os.RemoveAll(e.store)
}

// serverLog passes on the server's errors, such as refused clients, and keeps
// a fatal one from ending the process.
type serverLog struct {
	log   *slog.Logger
	fatal atomic.Pointer[string]
}

func (l *serverLog) Fatalf(format string, v ...any) { l.fatal.Store(new(fmt.Sprintf(format, v...))) }
func (l *serverLog) Errorf(format string, v ...any) {
	l.log.Warn("NATS server: " + printable(fmt.Sprintf(format, v...), maxText))
}
func (l *serverLog) Warnf(format string, v ...any) {
	l.log.Debug("NATS server: " + printable(fmt.Sprintf(format, v...), maxText))
}
func (*serverLog) Noticef(string, ...any) {}
func (*serverLog) Debugf(string, ...any)  {}
func (*serverLog) Tracef(string, ...any)  {}
