# Static coordinator, worker and isodar, run as an unprivileged user.
# For models in R or Python, set BASE_IMAGE to an image that has them.
ARG GO_IMAGE=golang:1.26
ARG BASE_IMAGE=scratch

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /out/usr/local/bin/ ./cmd/... ./deploy/docker/as-owner \
 && mkdir -m 1777 /out/tmp /out/work

FROM ${BASE_IMAGE}
COPY --from=build /out/ /
USER 65532:65532
WORKDIR /work
CMD ["coordinator", "--help"]
