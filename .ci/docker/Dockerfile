# From the top of the checkout: docker build -f .ci/docker/Dockerfile -t laurel .
# The image has no PostgreSQL, so give it LAUREL_DATABASE_URL, as compose.yaml does.
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=development
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /out/laurel ./cmd/laurel

FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /out/laurel /usr/local/bin/laurel
ENV LAUREL_LISTEN=0.0.0.0:8080
EXPOSE 8080
ENTRYPOINT ["laurel"]
CMD ["serve"]
