FROM python:3.11-slim-bookworm

COPY . /source
RUN pip install --no-cache-dir "/source[s3]" \
    && rm -r /source \
    && useradd --create-home windrow \
    && install -d -o windrow -m 700 /data

USER windrow
WORKDIR /home/windrow
ENV WINDROW_ENV=production WINDROW_DATA=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["gunicorn", "--config", "python:config.gunicorn", "--bind", "0.0.0.0:8000", "config.wsgi"]
