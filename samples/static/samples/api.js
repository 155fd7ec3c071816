const place = document.getElementById("api");
SwaggerUIBundle({
  domNode: place,
  url: place.dataset.schema,
  validatorUrl: null, // it would send the schema to a site on the internet
  syntaxHighlight: false,
  defaultModelsExpandDepth: -1,
});
