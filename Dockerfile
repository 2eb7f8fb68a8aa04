FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
# The development pins are the ones that cover the extra. As constraints, they install nothing of their own.
RUN python -m venv /opt/pafdash \
    && /opt/pafdash/bin/pip install --no-cache-dir --constraint requirements-dev.txt ".[redis]" \
    && /opt/pafdash/bin/pip uninstall --yes pip

FROM python:3.13-slim
COPY --from=build /opt/pafdash /opt/pafdash
RUN useradd --create-home --uid 10001 pafdash && install --directory --owner pafdash --mode 700 /data
ENV PATH=/opt/pafdash/bin:$PATH PAFDASH_DATA_DIR=/data
USER pafdash
WORKDIR /home/pafdash
VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=30s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/healthz', timeout=10)"]
CMD ["pafdash", "serve", "--host", "0.0.0.0", "--no-browser"]
