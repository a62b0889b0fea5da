# POSTGRES_PASSWORD=… docker compose -f .ci/docker/compose.yaml up --build -d
name: laurel

services:
  laurel:
    build:
      context: ../..
      dockerfile: .ci/docker/Dockerfile
    environment:
      LAUREL_DATABASE_URL: postgres://laurel@database/laurel?sslmode=disable
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
      LAUREL_TIMEZONE: ${LAUREL_TIMEZONE:-UTC}
    ports:
      - "127.0.0.1:8080:8080"
    depends_on:
      database:
        condition: service_healthy
    restart: unless-stopped

  database:
    image: postgres:17
    command: postgres -c shared_buffers=1GB -c maintenance_work_mem=512MB -c max_wal_size=4GB -c random_page_cost=1.1 -c jit=off -c log_min_error_statement=panic
    environment:
      POSTGRES_USER: laurel
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    shm_size: 1gb
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the image's first, temporary server does not open.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "laurel"]
      interval: 5s
      retries: 20
    restart: unless-stopped

volumes:
  database:
