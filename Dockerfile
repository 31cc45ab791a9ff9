FROM python:3.11-slim

ENV PATH=/opt/gou/venv/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/gou/kernels \
    GOU_CACHE_DIR=/opt/gou/cache \
    PYTHONUNBUFFERED=1

WORKDIR /opt/gou/source
COPY requirements.txt ./
RUN python -m venv /opt/gou/venv \
    && pip install --no-cache-dir --requirement requirements.txt

COPY . ./
RUN pip install --no-cache-dir --constraint requirements-dev.txt ".[cluster]" \
    && mkdir /opt/gou/kernels /opt/gou/cache
RUN useradd --uid 10001 --no-create-home gou \
    && chown gou /opt/gou/kernels /opt/gou/cache

USER 10001
WORKDIR /opt/gou
# Compiled for the building machine's processor; another one compiles once more, at its start.
RUN python -c "from gou_core.warm import warm_kernels; warm_kernels()"

EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8050/healthz', timeout=4)"]
CMD ["gou", "--host", "0.0.0.0", "--no-browser"]
