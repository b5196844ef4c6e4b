FROM python:3.11-slim

COPY . /tmp/source
RUN python -m pip install --no-cache-dir --constraint /tmp/source/constraints.txt /tmp/source \
    && rm -r /tmp/source \
    && useradd --create-home --uid 10001 primafacie \
    && install -d -o primafacie -g primafacie -m 0700 /data

USER primafacie
WORKDIR /home/primafacie
ENV PRIMAFACIE_DATA_DIR=/data NUMBA_CACHE_DIR=/data/compiled
VOLUME /data
EXPOSE 8050

HEALTHCHECK --interval=30s --timeout=10s --start-period=90s \
    CMD python -c "import os, urllib.request as web; web.urlopen('http://127.0.0.1:8050' + os.path.join('/', os.environ.get('PRIMAFACIE_PATH_PREFIX', ''), 'health'))"

# Any address but loopback requires sign-in. The log shows how to create the first administrator.
CMD ["primafacie", "serve", "--host", "0.0.0.0"]
