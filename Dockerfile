FROM python:3.13-slim AS build
RUN python -m venv /opt/ninefold
COPY . /source
RUN /opt/ninefold/bin/pip install --no-cache-dir --constraint /source/pins/main.txt /source

FROM python:3.13-slim
RUN useradd --system --uid 10001 ninefold && install -d -m 700 -o ninefold /data
COPY --from=build /opt/ninefold /opt/ninefold
ENV PATH=/opt/ninefold/bin:$PATH NINEFOLD_DATA_DIR=/data PYTHONUNBUFFERED=1
USER ninefold
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["ninefold"]
CMD ["serve", "--host", "0.0.0.0"]
