package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/ecosweep/ecosweep/internal/diag"
)

// A Server says how to reach an existing NATS server or cluster.
type Server struct {
	// URL may list several servers, with commas between.
	URL                   string
	Token, User, Password string
	// The rest are paths: an NKey seed, a credentials file, the authority that
	// signed the server's certificate, and a client certificate with its key.
	NKey, Creds, CA, Cert, Key string
}

// A route is a way to a server.
type route struct {
	url     string
	label   string // names the server without any secret
	fix     string // what to do if it refuses
	options []nats.Option
}

func (s Server) route() (route, error) {
	to := route{url: s.URL, fix: "check the --nats-* settings"}
	var hosts []string
	for address := range strings.SplitSeq(s.URL, ",") {
		if address = strings.TrimSpace(address); !strings.Contains(address, "://") {
			address = "nats://" + address
		}
		u, err := url.Parse(address)
		if err != nil || u.Hostname() == "" || strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "" { // err would quote a password.
			return to, diag.Errorf(diag.Pos{}, "--nats is not a URL; write nats://HOST:PORT, and give any password as ECOSWEEP_NATS_PASSWORD")
		}
		hosts = append(hosts, u.Host)
	}
	to.label = strings.Join(hosts, ",")
	for _, path := range []string{s.NKey, s.Creds, s.CA, s.Cert, s.Key} {
		if _, err := os.Stat(path); path != "" && err != nil {
			return to, diag.Errorf(diag.Pos{File: path}, "%v; %s", errors.Unwrap(err), to.fix)
		}
	}
	add := func(wanted bool, o nats.Option) {
		if wanted {
			to.options = append(to.options, o)
		}
	}
	add(s.Token != "", nats.Token(s.Token))
	add(s.User != "", nats.UserInfo(s.User, s.Password))
	add(s.Creds != "", nats.UserCredentials(s.Creds))
	add(s.CA != "", nats.RootCAs(s.CA))
	add(s.Cert != "", nats.ClientCert(s.Cert, s.Key))
	if s.NKey != "" {
		o, err := nats.NkeyOptionFromSeed(s.NKey)
		if err != nil {
			return to, diag.Errorf(diag.Pos{File: s.NKey}, "%v; give a file that holds a user's NKey seed, which starts with SU", err)
		}
		add(true, o)
	}
	var trial nats.Options
	for _, o := range to.options {
		if err := o(&trial); err != nil {
			return to, diag.Errorf(diag.Pos{}, "%v; %s", err, to.fix)
		}
	}
	return to, nil
}

// A link is a connection that reconnects for ever, unless it is refused.
type link struct {
	nc  *nats.Conn
	js  jetstream.JetStream
	log *slog.Logger
	to  route

	// life ends, with the cause, when the link is given up.
	life context.Context
	end  context.CancelCauseFunc
}

// connect tries until ctx ends or patience is spent, if that is above zero. It
// gives up at once when refused.
func connect(ctx context.Context, to route, name string, patience time.Duration, log *slog.Logger) (*link, error) {
	for start, told := time.Now(), false; ; told = true {
		l := &link{log: log, to: to}
		l.life, l.end = context.WithCancelCause(context.Background())
		var err error
		if l.nc, err = nats.Connect(to.url, append(l.options(name), to.options...)...); err == nil {
			l.js, err = jetstream.New(l.nc)
			return l, err
		}
		if refusal := to.refusal(err); refusal != nil {
			return nil, refusal
		}
		if !told {
			log.Info("waiting for the NATS server", "server", to.label, "cause", err)
		}
		if patience > 0 && time.Since(start) > patience || !sleep(ctx, time.Second/2) {
			return nil, fmt.Errorf("cannot reach the NATS server at %s (%w); check that it runs, and that no firewall is in the way", to.label, errors.Join(err, ctx.Err()))
		}
	}
}

// refusal explains an error that trying again would not cure, or returns nil.
func (to route) refusal(err error) error {
	_, unverified := errors.AsType[*tls.CertificateVerificationError](err)
	_, unknown := errors.AsType[x509.UnknownAuthorityError](err)
	switch text := strings.ToLower(err.Error()); {
	case unverified || unknown:
		return fmt.Errorf("the certificate of the NATS server at %s is not trusted (%w); %s", to.label, err, to.fix)
	case errors.Is(err, nats.ErrSecureConnWanted), strings.Contains(text, "remote error: tls"), strings.Contains(text, "nkey"),
		strings.Contains(text, "authorization violation"), strings.Contains(text, "authentication expired"),
		strings.Contains(text, "authentication revoked"), errors.Is(err, nats.ErrTokenAlreadySet):
		return fmt.Errorf("the NATS server at %s refused the credentials (%w); %s", to.label, err, to.fix)
	}
	return nil
}

func (l *link) options(name string) []nats.Option {
	return []nats.Option{
		nats.Name(name),
		nats.Timeout(5 * time.Second),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(time.Second / 2),
		nats.ReconnectJitter(time.Second/2, time.Second/2),
		nats.ReconnectBufSize(-1), // Whatever matters is sent again.
		nats.PingInterval(5 * time.Second),
		nats.MaxPingsOutstanding(3),
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			l.log.Info("the NATS server is gone; reconnecting when it is back", "server", l.to.label, "cause", err)
		}),
		nats.ReconnectHandler(func(*nats.Conn) { l.log.Info("reconnected to the NATS server") }),
		nats.ReconnectErrHandler(func(_ *nats.Conn, err error) {
			if refusal := l.to.refusal(err); refusal != nil {
				l.end(refusal)
			}
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) {
				l.end(fmt.Errorf("the NATS server at %s denied a subject that ecosweep needs (%w); use the credentials of this role, or widen their permissions", l.to.label, err))
			} else {
				l.log.Warn("NATS reported an error", "cause", err)
			}
		}),
		nats.ClosedHandler(func(nc *nats.Conn) {
			err := cmp.Or(nc.LastError(), nats.ErrConnectionClosed)
			l.end(cmp.Or(l.to.refusal(err), fmt.Errorf("the NATS server at %s closed the connection: %w", l.to.label, err)))
		}),
	}
}

func (l *link) close() {
	if l.nc.IsConnected() {
		_ = l.nc.FlushTimeout(time.Second)
	}
	l.nc.Close()
}
