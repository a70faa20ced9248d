const docs = document.getElementById("docs");

SwaggerUIBundle({
  domNode: docs,
  url: docs.dataset.schema,
  deepLinking: true,
  // The default would send the schema to a validator on the internet.
  validatorUrl: null,
});
